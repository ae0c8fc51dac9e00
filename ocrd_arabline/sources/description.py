"""What a catalogue says of a book. All of it is plain text."""
from dataclasses import dataclass

_LABELS = {
    "title": ("title", "titel", "titre", "العنوان", "عنوان"),
    "author": ("author", "authors", "author(s)", "creator", "autor", "verfasser", "auteur", "المؤلف", "نویسنده"),
    "date": ("date", "date issued", "publication date", "datum", "erscheinungsjahr", "التاريخ", "تاريخ النشر"),
    "place": ("place", "place of publication", "erscheinungsort", "مكان النشر"),
    "publisher": ("publisher", "verlag", "éditeur", "الناشر", "ناشر"),
    "language": ("language", "sprache", "langue", "اللغة", "زبان"),
    "shelfmark": ("shelfmark", "shelf mark", "call number", "signatur", "cote"),
    "owner": ("owner", "repository", "holding institution"),
    "rights": ("rights", "license", "licence", "copyright", "terms of use", "lizenz", "droits", "الحقوق"),
}


@dataclass(frozen=True)
class Description:
    """Whatever is not known is empty."""

    title: str = ""
    identifier: str = ""
    rights: tuple[str, ...] = ()
    author: str = ""
    date: str = ""
    place: str = ""
    publisher: str = ""
    language: str = ""
    shelfmark: str = ""
    owner: str = ""
    """The library that holds the book."""
    owner_url: str = ""
    owner_logo: str = ""
    owner_contact: str = ""


def field_named(*labels: str) -> str | None:
    """The field that a library means by a label, which it may give in several languages."""
    spelt = {label.casefold().strip(": ") for label in labels}
    return next((name for name, known in _LABELS.items() if spelt & set(known)), None)
