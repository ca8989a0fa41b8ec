"""Labels, such as the part, suggested from an order's description.

It may use `reading` and all that lies below it.
"""
