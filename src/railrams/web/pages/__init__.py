"""The views, with one module for each group of pages.

They may use `studies`, `forms` and the modules that `web` shares, but not `api`.
"""
