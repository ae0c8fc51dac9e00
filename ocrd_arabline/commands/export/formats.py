"""The formats of `arabline export`, and the options that go with only some of them."""
from dataclasses import dataclass
from pathlib import Path

import click


@dataclass(frozen=True)
class Format:
    """A format has a `suffix` if it makes one file of the book, and else `pages` or `package`.

    Writers are named as `module:function` below `publish`, so that only the chosen one is imported.
    """

    summary: str
    options: tuple[str, ...] = ()
    suffix: str = ""
    """`publish.book.run` writes the file."""
    pages: str = ""
    """Called for each page with its `Source`, its name and the format's options. Returns its files by name."""
    package: str = ""
    """Called once with the `Request`. Returns the `Progress`."""


_ABOUT = ("title", "author", "rights", "metadata")
FORMATS = {
    "pdf": Format("one searchable PDF: the scans under invisible text", ("clean", "tones", "pdfa", *_ABOUT),
                  suffix=".pdf"),
    "text": Format("one text file with paragraphs, verses and page marks", ("main", "flow"), suffix=".txt"),
    "tei": Format("one TEI P5 file with the text and its zones", _ABOUT, suffix=".tei.xml"),
    "openiti": Format("one OpenITI mARkdown file with the main text, without notes", _ABOUT, suffix=".mARkdown"),
    "page": Format("PAGE beside the images, as Kraken and eScriptorium take it", ("segmonto",), pages="page:files"),
    "alto": Format("ALTO 4 beside the images, with baselines and polygons", ("segmonto",), pages="alto:files"),
    "hocr": Format("hOCR beside the images, with the boxes of lines and words", pages="hocr:files"),
    "images": Format("each page cropped, upright, flat and evenly lit", ("tones",), pages="images:files"),
    "lines": Format("a straight image of each line, and its text as .gt.txt if it has any", pages="lines:files"),
    "csv": Format("a file for each table, for spreadsheets", pages="csv:files"),
    "library": Format("a folder for a web server: JPEGs, ALTO, METS and a IIIF manifest", ("base_url", *_ABOUT),
                      package="library.package:export_library"),
}

# Each is a field of `publish.request.Request`.
OPTIONS = [
    click.Option(["--main"], is_flag=True, help="only paragraphs, verse, tables and headings."),
    click.Option(["--flow"], is_flag=True, help="join the paragraphs that go on over a page or column."),
    click.Option(["--segmonto"], is_flag=True, help="name zones and lines as SegmOnto does."),
    click.Option(["--clean"], is_flag=True, help="show the flat pages in place of the scans."),
    click.Option(["--pdfa"], is_flag=True, help="write PDF/A-2b, for archives."),
    click.Option(["--tones"], type=click.Choice(["colour", "gray", "bilevel"]),
                 help="the tones of the flat pages.  [default: colour]"),
    click.Option(["--base-url"], metavar="URL", help="the address at which the folder will be published."),
    click.Option(["--title"], metavar="TEXT", help="the book's title, in place of the source's."),
    click.Option(["--author"], metavar="TEXT", help="its author, likewise."),
    click.Option(["--rights"], metavar="TEXT", help="a statement of rights, beside those of the source."),
    click.Option(["--metadata"], metavar="FILE", type=click.Path(path_type=Path, exists=True, dir_okay=False),
                 help="these and other fields, as JSON."),
]


def formats_with(option: str | None) -> str:
    """The formats that take an option, in words."""
    *others, last = (name for name, form in FORMATS.items() if option in form.options)
    return f"{', '.join(others)} or {last}" if others else last
