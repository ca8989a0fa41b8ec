"""The reports of test plans and of verdicts.

It may use `life` and `render`.
"""
