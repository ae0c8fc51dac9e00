"""`arabline review`."""
