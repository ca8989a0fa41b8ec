"""Opening files: CSV, workbooks and Parquet to grids of text, and TOML to settings.

It may use `cells`, `options` and `size_limits`.
"""
