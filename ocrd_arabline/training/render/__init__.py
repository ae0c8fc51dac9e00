"""Renders whole pages with exact truth: `compose` plans one without pixels, and `paint` writes and scans it."""
