"""The command line: parse a command, call one study or workspace action, and show the result.

It may use every other package. Heavy libraries are imported inside commands, so that `--help` is
instant.
"""
