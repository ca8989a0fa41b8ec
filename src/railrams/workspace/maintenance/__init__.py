"""The maintenance loop: policies, requests, the plan, and work orders, which write events.

It may use `results`, `guides`, `records`, `storage` and `models`.
"""
