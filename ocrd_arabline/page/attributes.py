"""What PAGE has no element for, and is kept as a UserAttribute."""
from collections.abc import Iterable

from ocrd_models.ocrd_page_generateds import PageType, TextLineType, UserAttributeType, UserDefinedType, WordType

from ..geometry.records import Points
from . import names
from .elements import Element, format_points, parse_points
from .values import one_row


def word_baseline(word: WordType) -> Points | None:
    """The baseline of a word."""
    return _get(word, names.WORD_BASELINE)


def set_word_baseline(word: WordType, baseline: Points | None) -> None:
    """Store or remove the baseline of a word."""
    _set(word, names.WORD_BASELINE, baseline)


def draft_baseline(line: TextLineType) -> Points | None:
    """The baseline that was traced along with a line's polygon, unless that has been changed since."""
    return _get(line, names.DRAFT, _seal(line))


def set_draft_baseline(line: TextLineType, baseline: Points | None) -> None:
    """Store or remove the draft. It spares the next processor from analysing the page again."""
    _set(line, names.DRAFT, baseline, _seal(line))


def is_corrected(page: PageType) -> bool:
    """Whether a person has settled which lines the page has."""
    return any((a.name, a.description) == (names.CORRECTED, names.SETTLED) for a in _attributes(page))


def set_corrected(page: PageType, corrected: bool) -> None:
    """Store or remove that mark."""
    if corrected != is_corrected(page):
        _store(page, names.CORRECTED, "true" if corrected else None, names.SETTLED)


def add_other_readings(element: Element, texts: Iterable[str | None]) -> None:
    """Note texts of a line or word beside its main one."""
    notes = [UserAttributeType(names.OTHER_READING, None, "xsd:string", text) for text in texts if one_row(text)]
    if notes:
        element.UserDefined = UserDefinedType(UserAttribute=[*_attributes(element), *notes])


def set_notes(element: Element, name: str, values: Iterable[str], description: str | None = None) -> None:
    """Replace the UserAttributes of this name."""
    attributes = [attribute for attribute in _attributes(element) if attribute.name != name]
    attributes += [UserAttributeType(name, description, "xsd:string", value) for value in values]
    element.UserDefined = UserDefinedType(UserAttribute=attributes) if attributes else None


def _seal(line: TextLineType) -> str:
    return names.seal(line.Coords.points)


def _attributes(element: Element) -> list[UserAttributeType]:
    return element.UserDefined.UserAttribute if element.UserDefined else []


def _get(element: Element, name: str, description: str | None = None) -> Points | None:
    curves = (parse_points(a.value) for a in _attributes(element) if (a.name, a.description) == (name, description))
    return next((curve for curve in curves if len(curve) > 1), None)


def _set(element: Element, name: str, curve: Points | None, description: str | None = None) -> None:
    _store(element, name, None if curve is None else format_points(curve), description)


def _store(element: Element, name: str, value: str | None, description: str | None) -> None:
    set_notes(element, name, [] if value is None else [value], description)
