"""Moved to `jobs.settings`."""
from ...jobs.settings import Settings

__all__ = ["Settings"]
