"""The OCR-D processors: PAGE in, one call of the pipeline, and the result merged back.

`chain` does that without importing `ocrd`, which is slow to load.
"""
