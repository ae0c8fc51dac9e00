"""The small network that marks writing lines, and what is read from its output."""
