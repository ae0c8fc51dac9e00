"""A book's description in a METS: read from its MODS and rights, and written as MODS."""
import re
from collections.abc import Iterable

from lxml import etree
from lxml.builder import ElementMaker

from .description import Description
from .inputs import printable
from .passwords import public

NAMESPACE = "http://www.loc.gov/mods/v3"
_E = ElementMaker(namespace=NAMESPACE, nsmap={"mods": NAMESPACE})
_HREF = "{http://www.w3.org/1999/xlink}href"
_AUTHOR_ROLES = {"aut", "cre", "author", "creator"}


def book_division(mets: etree._Element) -> etree._Element | None:
    """The logical div of the book itself. The div of a series above it points to another METS."""
    divs = (div for part in mets.iterfind("{*}structMap") if part.get("TYPE", "").upper() == "LOGICAL"
            for div in part.iter("{*}div"))
    return next((div for div in divs if div.find("{*}mptr") is None), None)


def book_record(mets: etree._Element) -> etree._Element | None:
    """The MODS of the book, which need not come first: chapters have records too."""
    records = {section.get("ID"): record for section in mets.iterfind("{*}dmdSec")
               if (record := section.find(".//{*}mods")) is not None}
    book = book_division(mets)
    own = [] if book is None else book.get("DMDID", "").split()
    chapters = set() if book is None else {key for div in book.iterfind(".//{*}div")
                                           for key in div.get("DMDID", "").split()}
    keys = [key for key in own if key in records] or [key for key in records if key not in chapters]
    return records[keys[0]] if keys else None


def read_description(mets: etree._Element) -> Description:
    """What a METS says of its book. Rights that it states for a part count as well."""
    record, book = book_record(mets), book_division(mets)
    record = _E.mods() if record is None else record

    def first(*paths: str, parent: etree._Element = record) -> str:
        found = (element for path in paths for element in parent.iterfind("{*}" + path.replace("/", "/{*}")))
        return next(filter(None, map(_text, found)), "")

    def of_owner(name: str) -> str:
        return first(f"amdSec/rightsMD/mdWrap/xmlData/rights/{name}", parent=mets)

    label = "" if book is None else printable(" ".join(book.get("LABEL", "").split()))
    return Description(
        title=_title(record) or label or first("relatedItem[@type='host']/titleInfo/title"),
        identifier=first("identifier", "recordInfo/recordIdentifier"),
        rights=_rights(mets),
        author="; ".join(filter(None, map(_author, record.iterfind("{*}name")))),
        date=first("originInfo/dateIssued", "originInfo/dateCreated"),
        place=first("originInfo/place/placeTerm[@type='text']", "originInfo/place/placeTerm"),
        publisher=first("originInfo/publisher"),
        language=first("language/languageTerm"),
        shelfmark=first("location/shelfLocator"),
        owner=of_owner("owner") or first("location/physicalLocation"),
        owner_url=of_owner("ownerSiteURL"), owner_logo=of_owner("ownerLogo"), owner_contact=of_owner("ownerContact"))


def _text(element: etree._Element) -> str:
    return _one_row(element.itertext(etree.Element))


def _one_row(pieces: Iterable[str]) -> str:
    return public(printable(" ".join(" ".join(pieces).split())))


def _title(record: etree._Element) -> str:
    """The main title, which is the one without a type, with its article."""
    for info in sorted(record.iterfind("{*}titleInfo"), key=lambda info: "type" in info.attrib):
        if (title := info.find("{*}title")) is not None and _text(title):
            article = info.findtext("{*}nonSort", "").strip()
            is_joined = article.endswith(("-", "'", "ال"))
            return _one_row([article + ("" if is_joined else " ") + _text(title)])
    return ""


def _author(name: etree._Element) -> str:
    """Empty for a printer, an owner and so on."""
    roles = {_text(term).lower() for term in name.iterfind("{*}role/{*}roleTerm")}
    if roles and not roles & _AUTHOR_ROLES:
        return ""
    parts = [_text(part) for part in name.iterfind("{*}namePart") if part.get("type") != "date"]
    return _one_row([name.findtext("{*}displayForm", "")]) or ", ".join(parts)


def _rights(mets: etree._Element) -> tuple[str, ...]:
    statements = []
    for section in (*mets.iterfind("{*}dmdSec"), *mets.iterfind("{*}amdSec/{*}rightsMD")):
        for element in section.iter("{*}accessCondition", "{*}license", "{*}RightsDeclaration"):
            if next(element.iterancestors("{*}relatedItem"), None) is None:
                statements += [_text(element), _one_row([element.get(_HREF, "")])]
    return tuple(dict.fromkeys(filter(None, statements)))


def as_mods(about: Description) -> etree._Element:
    """A record with the fields that are known, as the DFG-Viewer's profile wants them."""
    role = _E.role(_E.roleTerm("aut", type="code", authority="marcrelator"))
    origin = _filled((about.place, _E.place(_E.placeTerm(about.place, type="text"))),
                     (about.publisher, _E.publisher(about.publisher)),
                     (about.date, _E.dateIssued(about.date)))
    location = _filled((about.owner, _E.physicalLocation(about.owner)),
                       (about.shelfmark, _E.shelfLocator(about.shelfmark)))
    is_code = re.fullmatch("[a-z]{3}", about.language)
    language = _E.languageTerm(about.language, {"type": "code", "authority": "iso639-2b"} if is_code
                               else {"type": "text"})
    scheme = "url" if "://" in about.identifier else "urn" if about.identifier.startswith("urn:") else "local"
    return _E.mods(
        *_filled((about.title, _E.titleInfo(_E.title(about.title))),
                 (about.author, _E.name(_E.namePart(about.author), role, type="personal")),
                 (origin, _E.originInfo(*origin, eventType="publication")),
                 (about.language, _E.language(language)),
                 (about.identifier, _E.identifier(about.identifier, type=scheme)),
                 (location, _E.location(*location))),
        *(_E.accessCondition(text, type="use and reproduction") for text in about.rights))


def _filled(*parts: tuple[object, etree._Element]) -> list[etree._Element]:
    return [element for content, element in parts if content]
