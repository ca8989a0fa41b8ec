"""The studies of life data: `fit`, `survival` and `trend`. It may use `base`."""
