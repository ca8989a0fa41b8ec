"""The commands that analyse files. It may use the modules of `cli` itself."""
