"""The writers: a workspace in the forms that other tools and readers take.

A format for tools is a module with `files(source: Source, name: str, **options) -> dict[str, bytes]`: one
page's files by name. Those in `book/` make one file of all pages.
"""
