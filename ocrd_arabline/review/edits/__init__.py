"""What a person can do to a page. Each edit takes a `Page` record and the ids of lines, and returns a new record.

An edit that makes no sense raises InputError, in words for that person.
"""
from .lines import add_line, delete_lines, join_lines, reshape_line, set_text, split_line
from .paragraphs import join_paragraphs, move_lines, start_paragraph
from .roles import ROLES, Role, role_in, set_role

__all__ = [
    "ROLES", "Role", "add_line", "delete_lines", "join_lines", "join_paragraphs", "move_lines", "reshape_line",
    "role_in", "set_role", "set_text", "split_line", "start_paragraph",
]
