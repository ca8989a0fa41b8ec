"""The page of each study: a form that is built from its request, and the report that it gives.

It may use `pages`, `forms` and the shared modules of `web`.
"""
