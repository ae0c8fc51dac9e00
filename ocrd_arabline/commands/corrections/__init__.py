"""`arabline import`: corrected PAGE or ALTO files into a file group of their workspace."""
