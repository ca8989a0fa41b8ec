"""Results as text, charts, HTML, workbooks and JSON.

It calculates no result: it words and lays out what the packages below it found, and samples their
models for charts. It may use `fleet`, `tables` and all that lies below them.
"""
