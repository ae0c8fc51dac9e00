"""Take the pages of a workspace into a package. A page that fails is named, and published without text if it can be."""
import io
import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote, urlsplit

import PIL.Image

from ...imaging.images import Scan, read_image
from ...jobs.progress import Progress, counted, short
from ...jobs.workers import describe, is_disk_full
from ...sources.inputs import is_url, printable
from ...sources.passwords import public
from ...workspace.ledger import PageRecord
from ...workspace.scans import plain_extension
from .. import alto
from ..book.blocks import leaning
from ..book.catalogue import page_labels, printed_number, read_catalogue
from ..folder import Folder
from ..pages import named_pages
from ..request import Request
from ..source import load
from . import iiif, mets
from .edition import COLLECTION, MANIFEST, METS, Edition, Leaf, outline

_THUMBNAIL = (150, 150)
"""The largest size that the DFG-Viewer's profile allows."""
_QUALITY = 90
_OWNER = ("owner", "owner_url", "owner_logo", "owner_contact")


def base_address(url: str | None) -> str:
    """The address of a package's folder, with a final slash. ValueError says what is wrong with the one given."""
    if not url:
        raise ValueError("--format library needs --base-url: the address at which the folder will be published")
    if public(url) != url:
        raise ValueError("--base-url has a user name or password, which would be published with it")
    parts = urlsplit(url.strip())
    if not is_url(url.strip()) or not parts.hostname or parts.query or parts.fragment:
        raise ValueError(f"--base-url {url}: give the address of a folder, such as https://library.example/book")
    path = quote(parts.path.rstrip("/"), safe="%/:@~+,=")
    return f"{parts.scheme}://{parts.netloc.encode('idna').decode()}{path}/"


def export_library(request: Request) -> Progress:
    """Write the package. ValueError says why it cannot be done."""
    base = base_address(request.base_url)
    group, pages = named_pages(request.mets, request.group, dots=True)
    if request.output.resolve() == request.mets.resolve().parent:
        raise ValueError(f"{short(request.output)} is the workspace, which is never changed: choose another folder")
    catalogue = read_catalogue(request.mets, request)
    package = _Package(request, base, Progress(expected=len(pages)))
    package.progress.say(f"Exporting {group}")
    for record in pages.values():
        package.add(record)
    if not package.leaves:
        raise ValueError("no page could be exported")
    labels = page_labels([record.label or catalogue.labels.get(record.page_id) for record in pages.values()],
                         package.printed)
    leaves = {key: replace(leaf, label=labels[leaf.number - 1]) for key, leaf in package.leaves.items()}
    book = outline(catalogue.mets, catalogue.about.title, leaves)
    edition = Edition(base, catalogue.about, book, right_to_left=package.leaning >= 0)
    # These two come last, so that they never refer to a file that is not there.
    package.folder.save({METS: mets.document(edition, catalogue.mets), MANIFEST: iiif.manifest(edition)},
                        [request.mets])
    if unread := package.unread:
        package.progress.say(f"warning: no text on {counted(len(unread), 'page')} with lines, such as {unread[0]}; "
                             "`arabline run --ocr` reads them")
    if missing := [name for name in _OWNER if not getattr(catalogue.about, name)]:
        package.progress.say(f"warning: the DFG-Viewer shows {', '.join(missing)}; the web server's address stands in "
                             "until --metadata gives them")
    return package.progress


def export_collection(request: Request, books: Sequence[Request]) -> None:
    """List the packages of several books as a IIIF collection."""
    titles = {base_address(book.base_url): read_catalogue(book.mets, book).about.title for book in books}
    content = iiif.collection(base_address(request.base_url), printable(request.mets.resolve().parent.name), titles)
    Folder(request.output, request.overwrite).save({COLLECTION: content}, [])


class _Package:
    """Writes the files of each page. `leaves` go by page ID; `printed` has an entry for every page."""

    def __init__(self, request: Request, base: str, progress: Progress) -> None:
        self._workspace, self._base = request.mets.parent, base
        self.folder, self.progress = Folder(request.output, request.overwrite), progress
        self.leaves: dict[str, Leaf] = {}
        self.printed: list[int | None] = []
        self.unread: list[str] = []
        self.leaning = 0

    def add(self, record: PageRecord) -> None:
        logging.basicConfig(format=f"\rwarning: {record.name.replace('%', '%%')}: %(message)s", force=True)
        self.progress.attempted += 1
        self.printed.append(None)
        try:
            self._add_whole(record)
        except Exception as error:
            if is_disk_full(error):
                raise
            self.progress.fail(record.name, describe(error))
            with suppress(ValueError):
                path = self._workspace / (record.image or "")
                self._save(record, path, *_images(path, read_image(path), self.progress.attempted))
        self.progress.draw()

    def _add_whole(self, record: PageRecord) -> None:
        source = load(self._workspace, record, self.progress.attempted)
        page = source.complete
        leaf, files = _images(source.image, source.scan, source.number)
        if page.size != leaf.size:
            raise ValueError("its PAGE file is for an image of {} x {}, and its scan has {} x {}".format(
                *page.size, *leaf.size))
        text = " ".join(line.text for line in page.lines if line.text)
        leaf = replace(leaf, has_layout=True, has_text=bool(text))
        files[leaf.alto] = alto.document(source, f"../{leaf.image}")
        if text:
            files[leaf.annotations] = iiif.annotations(self._base, leaf, page)
        elif page.lines:
            self.unread.append(record.name)
        self._save(record, source.image, leaf, files)
        self.printed[-1] = printed_number(page)
        self.leaning += leaning(text)
        self.progress.lines += len(page.lines)
        self.progress.done += 1

    def _save(self, record: PageRecord, scan: Path, leaf: Leaf, files: dict[str, bytes]) -> None:
        self.folder.save(files, [scan, Path(record.source or scan)])
        self.leaves[record.page_id] = leaf


def _images(path: Path, scan: Scan, number: int) -> tuple[Leaf, dict[str, bytes]]:
    """A page's image at its full size, and its thumbnail. A plain JPEG is not compressed a second time."""
    picture = PIL.Image.fromarray(scan.image)
    size = picture.size
    is_plain = not scan.negative and plain_extension(path) == ".jpg"
    image = path.read_bytes() if is_plain else _jpeg(picture, scan.dpi)
    picture.thumbnail(_THUMBNAIL)
    leaf = Leaf(number, size, picture.size)
    return leaf, {leaf.image: image, leaf.thumbnail: _jpeg(picture, None)}


def _jpeg(picture: PIL.Image.Image, dpi: float | None) -> bytes:
    content = io.BytesIO()
    picture.save(content, "JPEG", quality=_QUALITY, dpi=(round(dpi or 0),) * 2)
    return content.getvalue()
