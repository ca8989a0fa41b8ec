"""A depot's tables joined into one history, and each position's lives rebuilt from it.

It may use `settings`. `event_log` turns rows into events, `build` turns those into the history, and
`lives` decides where each life begins and ends.
"""
