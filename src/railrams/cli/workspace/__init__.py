"""The commands that act on a workspace. It may use the modules of `cli` itself."""
