"""One text for each line, which all importers agree on.

Kraken reads a line's first TextEquiv. eScriptorium joins all that the line has, or all that its words have.
"""
from ocrd_models.ocrd_page_generateds import TextEquivType, TextLineType

from ...page.elements import Element


def text_of(element: Element) -> str:
    """The text of a settled line or word, on one row; empty if it has none."""
    return " ".join((element.TextEquiv[0].Unicode or "").split()) if element.TextEquiv else ""


def settle_text(line: TextLineType) -> None:
    """Keep only the main reading of a line and its words, and the words only if they spell the line."""
    for element in (line, *line.Word):
        element.TextEquiv = sorted(element.TextEquiv, key=lambda reading: reading.index or 0)[:1]
    spelt = " ".join(filter(None, map(text_of, line.Word)))
    if spelt and not text_of(line):
        line.TextEquiv = [TextEquivType(Unicode=spelt)]
    if spelt != text_of(line):
        line.Word = []
