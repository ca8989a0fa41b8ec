"""Kinds of depot, their simulated histories, and the files that they keep."""
