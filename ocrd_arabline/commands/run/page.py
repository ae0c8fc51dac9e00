"""Moved to `jobs.page`."""
from ...jobs.page import check

__all__ = ["check"]
