"""`arabline run`: scans into a workspace, and its pages through all steps."""
