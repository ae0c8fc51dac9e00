"""A scan in, one `Analysis` out: what the `auto` methods share. `scan.py` has the whole way on one screen.

Sizes are in alefs, the height of that letter or of a Latin l. docs/architecture.md explains the other terms.
"""
