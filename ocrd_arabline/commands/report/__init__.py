"""`arabline report`."""
