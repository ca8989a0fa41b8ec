"""Where each asset was at any time, and which class it is of. The register is made of these.

It may use `clock`.
"""
