"""What each input table holds, and how a frame between modules declares its columns.

It may use `cells`.
"""
