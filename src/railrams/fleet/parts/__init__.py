"""One part's models and tasks, each a pure function of its evidence and the settings.

It may use `evidence`, `indices`, `history` and `settings`, but is never handed a history.
`assessment` fits the life model, and `tasks` adds inspections, spares and the modes' tasks.
"""
