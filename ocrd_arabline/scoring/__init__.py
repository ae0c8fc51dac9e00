"""Measures of a found page against its truth, for `arabline evaluate` and for training."""
