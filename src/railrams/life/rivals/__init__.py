"""Rival models of one set of lives, each as draws of its hazard, for a decision to be tested on.

Begin at `rival_models`. The folder may use `fitting` and what lies below it.
"""
