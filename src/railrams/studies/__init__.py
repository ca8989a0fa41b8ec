"""One typed request for each analysis, and its `run`.

The command, the page and the API route of an analysis are all built from its request. It may use
`report` and everything below. Heavy libraries are imported inside `run`, so that `--help` is quick.
"""
