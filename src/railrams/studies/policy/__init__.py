"""The studies of policies: `replace`, `inspect` and `spares`. It may use `life` and `base`."""
