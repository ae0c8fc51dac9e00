"""The book as a PDF: each scan under invisible text."""
