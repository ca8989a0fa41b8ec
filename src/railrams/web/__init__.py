"""The web app: pages and a JSON API over a workspace.

Each parses a request, calls one study or one workspace action or query, and shows the result. It
may use `workspace` and every package below that. `urls` lists every address with its view.
"""
