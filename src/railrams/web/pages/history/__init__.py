"""Pages that list, show, edit and import the stored records.

They may use `accounts`, `errors`, `index_blocks` and `with_results`.
"""
