"""The book as a whole: page numbers, running heads, headings' levels, and text that goes on over a break.

`with_clues` reads what is needed from each page's pixels. The rest works on records: `sketch` reduces a page,
`work_out` compares the sketches, and `apply` changes a page accordingly. `bind` does those three for pages in memory.
"""
from .changes import Changes, apply
from .numbering import parse_first_number
from .outline import Section
from .reading import with_clues
from .sketches import Sketch, sketch
from .whole import Book, bind, work_out

__all__ = ["Book", "Changes", "Section", "Sketch", "apply", "bind", "parse_first_number", "sketch", "with_clues",
           "work_out"]
