"""The page of each study: a form that is built from its request, and the report that it gives.

It may use `record_pages`, `forms` and what lies below them.
"""
