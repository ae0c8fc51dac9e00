"""Score lines against ground truth. The measures are defined in docs/evaluate.md."""
