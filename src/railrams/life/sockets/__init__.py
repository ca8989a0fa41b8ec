"""Life models where ages are hidden: failures that name no position, and logs that start late.

A socket is a position in which each removed item is replaced by a new one. Begin at `sockets`, the
input, and `socket_fit`. The folder may use `recurrent`, `fitting` and what lies below them.
"""
