"""Files into the workspace: what they would change, the change, and its undoing.

It may use `results`, `records`, `storage` and `models`.
"""
