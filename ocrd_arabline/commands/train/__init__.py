"""`arabline train`: a model for one collection, from a few corrected pages."""
