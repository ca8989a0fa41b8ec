"""The reader, which turns matched text into typed frames with a note for all that is lost.

It may use `matching` and all that lies below it.
"""
