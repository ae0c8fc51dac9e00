"""What is told from a page's finished lines and its ink: tables with their grids, lists, script and direction.

`structure.find_structure` is the one way in, and `rows.py` gives the writers a table's grid.
"""
