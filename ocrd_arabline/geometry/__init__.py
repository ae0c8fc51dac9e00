"""Records, angles, curves and polygons, shared by all methods."""
