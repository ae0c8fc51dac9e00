"""What `arabline review` adds to the pages of the report."""
