"""Trains ocrd_arabline/network/lines.onnx on pages that are rendered on the fly: `python -m training --help`."""
