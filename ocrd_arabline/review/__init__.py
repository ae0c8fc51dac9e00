"""Mending pages in a browser: the edits, their storage in a workspace, and the server."""
