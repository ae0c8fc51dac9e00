"""Trains the model of binarize `auto`."""
