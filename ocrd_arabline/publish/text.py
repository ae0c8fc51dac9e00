"""One text for each line, which all importers agree on.

Kraken reads a line's first TextEquiv. eScriptorium joins all that the line has, or all that its words have.
"""
from ocrd_models.ocrd_page_generateds import TextEquivType, TextLineType

from ..geometry.records import Line, Word
from ..page.attributes import add_other_readings
from ..page.elements import Element
from ..page.values import one_row


def text_of(element: Element) -> str:
    """The text of a settled line or word; empty if it has none."""
    return element.TextEquiv[0].Unicode if element.TextEquiv else ""


def settle_text(line: TextLineType, record: Line) -> None:
    """Keep only the main reading of a line and its words, and the words only if they spell the line.

    All other text stays in the file, where no importer takes it for the line's.
    """
    _settle(line, record)
    spelt = one_row(" ".join(word.text or "" for word in record.words))
    if spelt == record.text:
        for word, known in zip(line.Word, record.words, strict=True):
            _settle(word, known)
    else:
        add_other_readings(line, [spelt, *(text.Unicode for word in line.Word for text in word.TextEquiv[1:])])
        line.Word = []


def _settle(element: Element, record: Line | Word) -> None:
    main = [reading for reading in element.TextEquiv if record.text and one_row(reading.Unicode) == record.text]
    add_other_readings(element, [reading.Unicode for reading in element.TextEquiv
                                 if one_row(reading.Unicode) != record.text])
    element.TextEquiv = (main or [TextEquivType()])[:1] if record.text else []
    for reading in element.TextEquiv:
        reading.Unicode = record.text
