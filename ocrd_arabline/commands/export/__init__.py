"""`arabline export`."""
