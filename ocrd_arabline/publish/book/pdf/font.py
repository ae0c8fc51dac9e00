"""A font that has every character and draws none."""
import io
import unicodedata

import pikepdf
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from pikepdf import Dictionary, Name

ADVANCE, ASCENT = 0.5, 0.75
"""The width of every character but the marks, and its height above the baseline, where its whole height is 1."""
_NAME = "ArablineInvisible"
_EM = 1000
_WIDTH, _TOP, _BOTTOM = round(ADVANCE * _EM), round(ASCENT * _EM), round((ASCENT - 1) * _EM)
_AT_ONCE = 100
"""The most entries in one section of a character map."""


def is_mark(character: str) -> bool:
    """Whether a character, such as a vowel mark, has no width. Given one, pdf.js would read a blank after it."""
    return unicodedata.category(character) == "Mn"


class Font:
    """Characters get their codes as they first occur."""

    def __init__(self) -> None:
        self._codes: dict[str, int] = {}

    def encode(self, text: str) -> bytes:
        """Two bytes for each character."""
        codes = (self._codes.setdefault(character, len(self._codes) + 1) for character in text)
        return b"".join(code.to_bytes(2, "big") for code in codes)

    def embed(self, pdf: pikepdf.Pdf) -> pikepdf.Object:
        """The font for all text encoded so far."""
        program = _program()
        marks = [code for character, code in self._codes.items() if is_mark(character)]
        shapes = [b"\0\2" if is_mark(character) else b"\0\1" for character in self._codes]
        descriptor = Dictionary(Type=Name.FontDescriptor, FontName=Name(f"/{_NAME}"), Flags=5, ItalicAngle=0, StemV=80,
                                FontBBox=[0, _BOTTOM, _WIDTH, _TOP], Ascent=_TOP, Descent=_BOTTOM, CapHeight=_TOP,
                                FontFile2=pdf.make_stream(program, Length1=len(program)))
        glyphs = Dictionary(Type=Name.Font, Subtype=Name.CIDFontType2, BaseFont=Name(f"/{_NAME}"), DW=_WIDTH,
                            W=[entry for code in marks for entry in (code, [0])],
                            CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
                            CIDToGIDMap=pdf.make_stream(b"\0\0" + b"".join(shapes)),
                            FontDescriptor=pdf.make_indirect(descriptor))
        return pdf.make_indirect(Dictionary(
            Type=Name.Font, Subtype=Name.Type0, BaseFont=Name(f"/{_NAME}"), Encoding=Name("/Identity-H"),
            DescendantFonts=[pdf.make_indirect(glyphs)], ToUnicode=pdf.make_stream(self._to_unicode())))

    def _to_unicode(self) -> bytes:
        entries = [f"<{code:04x}> <{character.encode('utf-16-be').hex()}>" for character, code in self._codes.items()]
        sections = [entries[start:start + _AT_ONCE] for start in range(0, len(entries), _AT_ONCE)]
        return "\n".join([
            "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
            "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
            "1 begincodespacerange <0000> <ffff> endcodespacerange",
            *(row for section in sections for row in (f"{len(section)} beginbfchar", *section, "endbfchar")),
            "endcmap CMapName currentdict /CMap defineresource pop end end"]).encode()


def _program() -> bytes:
    """TrueType. Viewers take a character's box from its outline, so the glyph has a diagonal that encloses nothing.

    An outline with an area would show in poppler's viewers, which paint selected text even if it is invisible.
    """
    pen = TTGlyphPen(None)
    pen.moveTo((0, _BOTTOM))
    pen.lineTo((_WIDTH, _TOP))
    pen.closePath()
    glyphs = {".notdef": TTGlyphPen(None).glyph(), "blank": pen.glyph(), "mark": TTGlyphPen(None).glyph()}
    builder = FontBuilder(_EM, isTTF=True)
    builder.updateHead(created=0x7C259DC0, modified=0x7C259DC0)  # any fixed date, so that exports are repeatable
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics({name: (0 if name == "mark" else _WIDTH, 0) for name in glyphs})
    builder.setupHorizontalHeader(ascent=_TOP, descent=_BOTTOM)
    builder.setupNameTable({"familyName": _NAME, "styleName": "Regular", "psName": _NAME})
    builder.setupPost()
    file = io.BytesIO()
    builder.save(file)
    return file.getvalue()
