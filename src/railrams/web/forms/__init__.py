"""Forms, which check what users type and hand it to the workspace.

The API sends its bodies through the same forms. Of `web`, they may use `rendering` and what
lies below it.
"""
