"""Seconds a page: `arabline run`, the processors, and their peers."""
import shutil
import sysconfig
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import click
import numpy as np
import PIL.Image
from lxml import etree

from ocrd_arabline.parameters import STEPS
from ocrd_arabline.workspace.ledger import read_ledger
from ocrd_arabline.workspace.mets import IMAGE_GROUP, PAGE_TYPE, Mets
from ocrd_arabline.workspace.plan import reset

from .measure import Cost, arabline_run, table, timed

Lines = list[list[str]]
Peer = Callable[[Sequence[Path], Path], Cost]
_EARLIER = "an earlier release, one job"
_DETECT = """
import os, sys
os.environ["ORT_DISABLE_TELEMETRY"] = "1"
from rapidocr import RapidOCR
engine = RapidOCR(params={"EngineConfig.onnxruntime.intra_op_num_threads": 1})
for page in sys.argv[1:]:
    engine(page, use_cls=False, use_rec=False)
"""


@dataclass(frozen=True)
class Others:
    """What arabline is compared with. Whatever is None is left out."""

    earlier: Path | None
    """The `arabline` of an earlier release, which has its processors beside it."""
    model: str | None
    """Tesseract's."""
    kraken: Path | None
    rapidocr: Path | None
    """A Python that has that package."""


def measure(scans: Sequence[Path], scratch: Path, repeat: int, peer_pages: int, others: Others) -> str:
    """The table, with a note on whether all ways to run arabline gave the same lines."""
    scripts, finished = Path(sysconfig.get_path("scripts")), scratch / "0-0"
    ways: dict[str, Callable[[Path], Cost]] = {
        "`arabline run --jobs 1`": partial(arabline_run, scans),
        "`arabline run --jobs 2`": partial(arabline_run, scans, jobs=2),
        "`arabline run --jobs 1 --layout-only`": lambda output: arabline_run(scans, output, "--layout-only"),
        "`ocrd-arabline-preprocess`": partial(_processors, [scripts / "ocrd-arabline-preprocess"], finished),
        "the six processors in turn": partial(_processors, _six(scripts), finished)}
    own = list(ways)
    if earlier := others.earlier:
        ways[_EARLIER] = partial(timed, earlier, "run", *scans, "--jobs", 1, "--no-report", "-o")
        ways["an earlier release, six processors"] = partial(_processors, _six(earlier.parent), finished)
    rounds = [[way(scratch / f"{number}-{turn}") for number, way in enumerate(ways.values())] for turn in range(repeat)]
    costs = {name: min(turns, key=lambda cost: cost.seconds) for name, *turns in zip(ways, *rounds, strict=True)}
    one, two, *_ = costs.values()
    agreement = _agreement(scans, finished, {name: scratch / f"{own.index(name)}-0" for name in own[1:]})

    peers, count = _peers(others), min(peer_pages, len(scans))
    sample = [scans[int((number + 0.5) * len(scans) / count)] for number in range(count)]
    for number, (name, peer) in enumerate(peers.items()):
        click.echo(f"Timing {name}", err=True)
        costs[name] = _scaled_up(peer, sample, len(scans), scratch / f"peer-{number}")

    reference = costs.get(_EARLIER, one)
    rows = [(name, f"{cost.seconds / len(scans):.2f}", f"{cost.cpu / len(scans):.2f}",
             f"{reference.seconds / cost.seconds:.2f}") for name, cost in costs.items()]
    note = (f"{len(scans)} pages. Two jobs are {one.seconds / two.seconds:.2f} times as fast as one. The rows "
            f"of arabline without text are the best of {repeat}, taken in turn. {agreement}")
    if peers and count < len(scans):
        note += f" The others are scaled up from {count} of the pages, with start-up counted once."
    unit = "the earlier run" if earlier else "one job"
    return f"{table(('Command', 'Seconds a page', 'CPU seconds a page', f'Speed, {unit} = 1'), rows)}\n\n{note}"


def _peers(others: Others) -> dict[str, Peer]:
    peers: dict[str, Peer] = {}
    if model := others.model:
        peers[f"`arabline run --jobs 1 --ocr {model}`"] = lambda pages, out: arabline_run(pages, out, "--ocr", model)
        peers[f"`tesseract -l {model}`, lines and text"] = partial(_tesseract, model)
        if shutil.which("ocrd-tesserocr-segment"):
            peers["`ocrd-tesserocr-segment`"] = _tesserocr
    if rapidocr := others.rapidocr:
        peers["PP-OCRv6's detector, by rapidocr"] = lambda pages, _: timed(rapidocr, "-c", _DETECT, *pages)
    if others.kraken:
        peers["`kraken segment -bl`"] = partial(_kraken, others.kraken)
    return peers


def _six(scripts: Path) -> list[Path]:
    return [scripts / f"ocrd-arabline-{step}" for step in STEPS]


def _processors(commands: Sequence[Path | str], finished: Path, folder: Path) -> Cost:
    """Run them in turn, in a new workspace that has the scans of a finished one."""
    shutil.copytree(finished / IMAGE_GROUP, folder / IMAGE_GROUP)
    Mets(folder / "mets.xml").save([reset(record) for record in read_ledger(finished)])
    groups = [IMAGE_GROUP, *(f"STEP{number}" for number in range(len(commands)))]
    timed(commands[0], "--version")  # brings OCR-D into the file cache
    costs = [timed(command, "-I", source, "-O", target, folder=folder)
             for command, source, target in zip(commands, groups, groups[1:], strict=False)]
    return Cost(sum(cost.seconds for cost in costs), sum(cost.cpu for cost in costs))


def _tesserocr(pages: Sequence[Path], folder: Path) -> Cost:
    arabline_run(pages, folder / "scans", "--layout-only")  # only to have them in a workspace
    return _processors(["ocrd-tesserocr-segment"], folder / "scans", folder / "workspace")


def _lines(workspace: Path) -> Lines:
    """The polygons and baselines in the last PAGE file of each page."""
    pages = Mets(workspace / "mets.xml", results=True).pages().values()
    last = ([file for file in files if file.mimetype == PAGE_TYPE][-1] for files in pages)
    return [etree.parse(workspace / file.location).xpath("//*[local-name()='TextLine']/*/@points") for file in last]


def _agreement(scans: Sequence[Path], reference: Path, others: dict[str, Path]) -> str:
    faults = []
    for way, workspace in others.items():
        pairs = zip(scans, _lines(reference), _lines(workspace), strict=True)
        if differing := [scan.name for scan, ours, theirs in pairs if ours != theirs]:
            faults.append(f"**{way} gave other lines than one job on {', '.join(differing)}.**")
    return " ".join(faults) or "All ways to run this release gave the same lines."


def _scaled_up(peer: Peer, sample: Sequence[Path], pages: int, folder: Path) -> Cost:
    """The cost of all pages, from that of a sample. Start-up is the cost of a tiny blank page."""
    for name in ("sample", "blank", "warm"):
        (folder / name).mkdir(parents=True)
    PIL.Image.fromarray(np.full((400, 300), 255, np.uint8)).save(blank := folder / "blank.png")
    peer([blank], folder / "warm")
    part = peer(sample, folder / "sample")
    if len(sample) == pages:
        return part
    start, factor = peer([blank], folder / "blank"), pages / len(sample)
    return Cost(start.seconds + factor * (part.seconds - start.seconds), start.cpu + factor * (part.cpu - start.cpu))


def _tesseract(model: str, pages: Sequence[Path], folder: Path) -> Cost:
    (folder / "list.txt").write_text("".join(f"{page}\n" for page in pages))
    return timed("tesseract", folder / "list.txt", folder / "text", "-l", model)


def _kraken(executable: Path, pages: Sequence[Path], folder: Path) -> Cost:
    pairs = [word for number, page in enumerate(pages) for word in ("-i", page, folder / f"{number}.xml")]
    return timed(executable, "--raise-on-error", "--threads", 1, "--device", "cpu", "-x", *pairs,
                 "segment", "-bl", "-d", "horizontal-rl")
