"""Life distributions with known parameters, and the mixtures and products of them.

It may use `estimates`, `rates` and `lifetimes`.
"""
