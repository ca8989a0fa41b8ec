"""Pages of the maintenance loop: policies, requests, the plan, work orders and guides.

They may use `history` and what it may use.
"""
