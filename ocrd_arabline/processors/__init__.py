"""The six OCR-D processors, and the PAGE and image plumbing that they share.

Only the processors' own modules and `shell` import `ocrd`, which is slow to load.
"""
