"""report.html: which pages of a workspace need a look, and what each of them looks like."""
from .collection import write_overview
from .write import write_report

__all__ = ["write_overview", "write_report"]
