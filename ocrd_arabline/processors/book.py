"""The processor ocrd-arabline-book."""
from pathlib import Path
from typing import Any

from .shell import StepProcessor, command  # isort: split

from .. import book
from ..errors import InputError
from ..geometry.records import Page
from ..imaging.images import read_image
from ..page.merge import merge
from ..page.pagexml import record_of
from ..parameters import Parameters
from ..pipeline.pixels import Pixels
from ..workspace import structure
from ..workspace.names import local_name
from .chain import NewImage


class ArablineBook(StepProcessor):
    """Compare the pages of a book: page numbers, running heads, headings' levels, and text that goes on.

    The pages need their lines, and no text. Numbers go into the METS as ORDERLABEL and headings as its logical
    structure, unless it has its own. Corrected pages are passed on as they are.
    """

    name = "book"

    def settings(self) -> dict[str, Parameters]:
        for page_id, number in self.parameter["first_number"].items():
            try:
                book.parse_first_number(str(number))
            except ValueError as error:
                raise InputError(f"first_number of {page_id}: {error}") from None
        self._right_to_left = self.parameter["reading_direction"] == "right-to-left"
        self._changes: dict[str, book.Changes | None] = {}
        self._page_id = ""
        return {}

    def process_workspace(self, workspace: Any) -> None:
        """All pages are read once to be compared, and once more to be written."""
        self.workspace = workspace
        self.verify()
        page_ids = list(workspace.mets.physical_pages)
        if unknown := set(self.parameter["first_number"]) - set(page_ids):
            raise InputError(f"first_number: the METS has no page {min(unknown)}")
        sources = {files[0].pageId: files[0] for files in self.zip_input_files(on_error="skip") if files[0]}
        # A METS server shows no labels, and takes none.
        root = workspace.mets._tree.getroot() if hasattr(workspace.mets, "_tree") else None
        divs = {div.get("ID"): div for div in root.iter("{*}div")} if root is not None else {}
        found = book.work_out(
            [self._sketch(sources[page_id]) if page_id in sources else None for page_id in page_ids],
            [structure.given_label(divs[page_id]) for page_id in page_ids] if divs else (),
            {page_ids.index(page_id): str(number) for page_id, number in self.parameter["first_number"].items()},
            self._right_to_left)
        self._changes = dict(zip(page_ids, found.changes, strict=True))
        super().process_workspace(workspace)
        for page_id, label, doubts in zip(page_ids, found.labels, found.doubts, strict=True):
            for doubt in doubts:
                self.logger.warning("page %s: %s", page_id, doubt)
            if divs and page_id in sources:
                structure.set_label(divs[page_id], label)
        if root is None:
            self.logger.warning("a METS server cannot store page labels and sections; they are only in the PAGE files")
        elif not self.page_id:  # some of the pages do not give the book's outline
            structure.set_outline(root, [structure.Section(part.title, part.level, page_ids[part.first],
                                                           page_ids[part.last]) for part in found.outline], page_ids)

    def _sketch(self, source: Any) -> book.Sketch | None:
        """None for a page that cannot be read. It fails again, and is reported, when its turn comes to be written."""
        name = str(source.local_filename or source.url or "")
        try:
            pcgts = self._read(source, local_name(Path(self.workspace.directory), name) or name)
            return book.sketch(self._with_clues(record_of(pcgts)))
        except (ValueError, OSError):
            return None

    def _with_clues(self, page: Page) -> Page:
        if page.clues is not None or not page.lines:
            return page
        gray = Pixels(read_image(self._locate(str(page.image)))).gray
        return book.with_clues(page, gray, self._right_to_left)

    def process_page_file(self, *input_files: Any) -> None:
        self._page_id = input_files[0].pageId
        super().process_page_file(*input_files)

    def _run(self, pcgts: Any, prefix: str) -> list[NewImage]:
        before = record_of(pcgts)
        if not (before.corrected or before.checked):
            merge(pcgts, book.apply(self._with_clues(before), self._changes.get(self._page_id)), before)
        return []


cli = command(ArablineBook)
