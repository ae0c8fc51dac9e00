"""Trains the models of `analysis/` on rendered and real pages. Only `render/` works without PyTorch."""
