"""What is told from a page's finished lines and its ink: tables with their grids, lists, script and direction.

`structure.find_structure` is the way in, and `rows.py` gives the writers a table's grid. In the order of the work:

strips, plane        each line's ink laid straight, and the frames in which a table may stand upright
picture, leaders     a level copy of the page with its rules and dots; made only if `finding` sees a sign of a table
pieces               lines in stretches, between wide gaps and rules
ruled, aligned       the places that may be tables
grid                 borders, columns, wrapping and spans make cells of the pieces
verdict, strays      whether it is a table, and the values that had no line
cells, placing       the regions, and their place in the reading order
lists, bullets       markers joined to their items
script, directions   each region's script, and `paragraphs` anew where two meet
"""
