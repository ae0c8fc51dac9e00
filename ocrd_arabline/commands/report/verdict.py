"""Moved to `workspace.verdict`."""
from ...workspace.verdict import DOUBTFUL_PAGE

__all__ = ["DOUBTFUL_PAGE"]
