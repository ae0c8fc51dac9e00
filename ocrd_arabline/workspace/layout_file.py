"""A page's record together with the file that it came from."""
from dataclasses import dataclass, replace
from pathlib import Path

from ..errors import InputError
from ..geometry.records import Line, Page
from ..page.read import read_page


@dataclass(frozen=True, eq=False)
class Layout:
    """Errors about the page name its file."""

    path: Path
    page: Page

    @property
    def lines(self) -> tuple[Line, ...]:
        """In reading order."""
        return self.page.lines

    @property
    def size(self) -> tuple[int, int]:
        """Width and height in the unit of the coordinates; both 0 if they are not given."""
        return self.page.size

    @property
    def image(self) -> str:
        """The image's file name as the file gives it, with forward slashes; may be empty."""
        return (self.page.image or "").replace("\\", "/")

    def fitted(self, size: tuple[float, float]) -> "Layout":
        """The same page at another resolution or in another unit."""
        try:
            return replace(self, page=self.page.scaled((round(size[0]), round(size[1]))))
        except ValueError as error:
            raise InputError(f"{self.path}: {error}") from None


def read_layout(path: Path) -> Layout:
    """Raises InputError with the file's name and the cause."""
    return Layout(path, read_page(path))
