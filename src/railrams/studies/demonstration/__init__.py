"""The studies of contract tests: `plan` and `demonstrate`. It may use `base`."""
