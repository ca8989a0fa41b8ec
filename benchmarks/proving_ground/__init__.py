"""Simulated depots on which the advice of railrams is priced by the truth.

`depots` says what is true and writes the files. `judging` prices and scores the advice. Neither
imports railrams, so that a mistake in its models cannot cancel out. Only `product` does.
"""
