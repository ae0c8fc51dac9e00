"""Which workspaces a run makes of its inputs, and which pages go into each."""
import os
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...jobs.pools import Pool
from ...sources.archives import unpack
from ...sources.inputs import METS, SINGLE_PAGE, Inputs, find_inputs, is_url, printable
from ...sources.names import safe_name
from ...workspace.identity import ScanPage
from ...workspace.lock import lock
from ...workspace.storage import checksum

LIST_FRAMES = "ocrd_arabline.workspace.scans:list_frames"
_UNPACKED = ".arabline-archive"


@dataclass(frozen=True)
class Target:
    """A workspace to make or to work on: its METS, the scans to add, and the METS or book that it is a copy of."""

    mets: Path
    files: Mapping[Path, str] = field(default_factory=dict)
    """The files of scans, each with its name."""
    archives: Sequence[Path] = ()
    origin: Path | None = None
    address: str | None = None
    """Of a IIIF manifest, or of a METS on the web."""
    scans: Sequence[ScanPage] = ()
    """The pages of the files and archives, once `with_scans` has counted them."""


def plain_targets(inputs: Inputs, archives: Sequence[Path], output: Path | None) -> list[Target]:
    """Without `--books`: all scans go into one workspace, and each METS and manifest into its own."""
    scans = [Target(output / METS, inputs.scans, archives)] if output and (inputs.scans or archives) else []
    alone = len(scans) + len(inputs.workspaces) + len(inputs.books) == 1
    targets = list(scans)
    for mets, name in inputs.workspaces.items():
        if output is None or mets.resolve() == (output / METS).resolve():
            if mets.name != METS:
                raise ValueError(f"{mets} is not named {METS}, so it cannot be worked on in place: give -o")
            if not scans:
                targets.append(Target(mets))
        else:
            folder = "" if alone else name if mets.name == METS else f"{name}-{mets.stem}"
            targets.append(Target(output / folder / METS, origin=mets))
    for address in inputs.books if output else ():
        name = address.partition("://")[2] if is_url(address) else Path(address).stem
        folder = "" if alone else f"{safe_name(name)}-{checksum(os.fsencode(address))}"
        targets.append(Target(Path(str(output), folder, METS), address=address))
    return targets


def with_scans(target: Target, pool: Pool) -> tuple[Target, list[str]]:
    """The target with its archives unpacked and its pages counted, and remarks for the user."""
    files, origin, remarks = dict(target.files), target.origin, []
    alone = len(target.archives) == 1 and not files
    for archive in target.archives:
        folder = target.mets.parent / _UNPACKED / ("book" if alone else safe_name(archive.name))
        with lock(target.mets.parent):
            remarks += unpack(archive, folder)
        inside = find_inputs([folder], None)
        if alone and len(inside.workspaces) == 1 and not inside.scans:
            [origin] = inside.workspaces
        elif inside.workspaces or not inside.scans:
            raise ValueError(f"{archive} must hold images or PDFs, or else one METS with its files")
        files |= {path: name if alone else printable(f"{archive.name}/{name}") for path, name in inside.scans.items()}
    calls = ((path, (path,)) for path in files if path.suffix.lower() not in SINGLE_PAGE)
    counts = dict(pool.map(LIST_FRAMES, calls))
    scans = []
    for path, name in files.items():
        if path not in counts:
            scans.append(ScanPage(path, name))
        else:
            scans += [ScanPage(path, name, frame, counts[path].cause) for frame in counts[path].value or [None]]
    return replace(target, scans=scans, origin=origin), remarks


def remove_unpacked(folder: Path) -> None:
    """A workspace has its own copy of each scan once all pages have been tried."""
    shutil.rmtree(folder / _UNPACKED, ignore_errors=True)


def looks_like_several(target: Target) -> str | None:
    """Why the scans that go into one workspace may be several books."""
    documents = {scan.source for scan in target.scans if scan.frame is not None}
    folders = {scan.source.parent for scan in target.scans}
    if len(documents) > 1:
        return f"{len(documents)} files of several pages each"
    return f"scans in {len(folders)} folders or archives" if len(folders) > 1 else None
