"""Running pages side by side, and telling the user how it goes."""
