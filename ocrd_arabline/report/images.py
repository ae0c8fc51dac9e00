"""The addresses at which a browser finds the images of a page."""
import os
from pathlib import Path

from ..errors import InputError
from ..workspace.storage import stamp, write
from . import pictures
from .files import FOLDER, is_inside, key_of, url


class Images:
    """Collects what one page needs: the `files` of the report, the stamps of its `sources`, and their `faults`."""

    def __init__(self, workspace: Path) -> None:
        self.workspace = workspace
        self.files: list[str] = []
        self.sources: dict[str, str] = {}
        self.faults: list[str] = []
        self._decoded: dict[str, pictures.Picture] = {}

    def source(self, name: str) -> Path:
        """The path of a file whose change makes the page out of date."""
        self.sources[name] = stamp(self.workspace / name)
        return self.workspace / name

    def address(self, name: str, role: str) -> str | None:
        """An image's address, for which it is copied if need be. If it is unusable, that is noted as a fault."""
        path = self.source(name)
        try:
            if not os.path.isfile(path):
                raise InputError(f"{name} is {'not downloaded' if '://' in name else 'missing'}")
            own = url(self.workspace, path)
            if own and is_inside(self.workspace, path) and pictures.suits_browsers(path):
                return own
            return self._copy(name)
        except InputError as error:
            self._note(role, error)
            return None

    def derived(self, name: str, role: str) -> str | None:
        """The same for a derived image. There are many, so the usual kind is not opened or watched for changes."""
        address = url(self.workspace, self.workspace / name)
        if address and name.lower().endswith(".png") and os.path.isfile(self.workspace / name):
            return address
        return self.address(name, role)

    def small(self, name: str, role: str) -> pictures.Picture | None:
        """An image's pixels, at the size of a thumbnail or larger."""
        if not self.address(name, role):
            return None
        try:
            return self._decoded.get(name) or pictures.read_picture(self.workspace / name, pictures.THUMBNAIL)
        except InputError as error:
            self._note(role, error)
            return None

    def save(self, name: str, content: bytes) -> str:
        """Write a file of the report, and return its address."""
        write(self.workspace / FOLDER / name, content)
        return self._kept(name)

    def cause(self, error: InputError) -> str:
        """An error without the workspace's own path, which is nothing to those whom the report is sent to."""
        return str(error).removeprefix(f"{self.workspace}{os.sep}")

    def _copy(self, name: str) -> str:
        """A copy is named after the state of its original, so it is made once however often its page changes."""
        stem = f"{key_of(name, self.sources[name])}.0"
        for extension in (".jpg", ".png"):
            if (self.workspace / FOLDER / (stem + extension)).is_file():
                return self._kept(stem + extension)
        self._decoded[name] = pictures.read_picture(self.workspace / name, pictures.COPY)
        extension, content = pictures.browser_copy(self._decoded[name])
        return self.save(stem + extension, content)

    def _kept(self, name: str) -> str:
        self.files.append(name)
        return f"{FOLDER}/{name}"

    def _note(self, role: str, error: InputError) -> None:
        if not any(fault.startswith(f"The {role}") for fault in self.faults):
            self.faults.append(f"The {role} cannot be shown: {self.cause(error)}.")
