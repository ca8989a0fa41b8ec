"""The studies of a system: `rbd`, `fbd`, `allocate` and `fmea`. It may use `base`."""
