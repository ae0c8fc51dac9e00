"""`arabline export`: a workspace's lines in the forms that other tools take.

Each format is a module with `files(source: Source, name: str) -> dict[str, bytes]`: one page's files by name.
"""
