"""The train as a system."""
