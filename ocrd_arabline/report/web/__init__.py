"""The page, style and scripts that make up report.html."""
