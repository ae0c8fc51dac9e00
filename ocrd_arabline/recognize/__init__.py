"""Recognizers that read the lines. Each is an `engine.Engine`; `read_page` puts what it reads on a page's record."""
from .models import absolute, identify
from .reading import read_page

__all__ = ["absolute", "identify", "read_page"]
