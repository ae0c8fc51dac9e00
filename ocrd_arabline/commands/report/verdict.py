"""Moved to `report.verdict`."""
from ...report.verdict import DOUBTFUL_PAGE

__all__ = ["DOUBTFUL_PAGE"]
