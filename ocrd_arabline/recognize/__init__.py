"""Recognizers that read the lines."""
