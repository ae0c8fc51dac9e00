"""What only the published methods share. The `auto` methods use none of it."""
