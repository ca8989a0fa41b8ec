"""Bayesian estimates of a life distribution: priors, posteriors and their comparison.

It may use `fitting` and all that lies below it.
"""
