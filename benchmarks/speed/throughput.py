"""Seconds a page: `arabline run`, the six processors, Tesseract and Kraken."""
import shutil
import sysconfig
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import click
import numpy as np
import PIL.Image
from lxml import etree

from ocrd_arabline.processors.chain import STEPS
from ocrd_arabline.workspace.ledger import read_ledger
from ocrd_arabline.workspace.mets import IMAGE_GROUP, PAGE_TYPE, Mets
from ocrd_arabline.workspace.plan import reset

from .measure import Cost, arabline_run, table, timed

Lines = list[list[str]]
Peer = Callable[[Sequence[Path], Path], Cost]
_KRAKEN = "`kraken segment -bl`"


def measure(scans: Sequence[Path], scratch: Path, repeat: int, peer_pages: int, kraken: Path | None,
            earlier: Path | None, model: str | None) -> str:
    """The table, with a note on whether all ways to run arabline gave the same lines."""
    ways: dict[str, Callable[[Path], Cost]] = {
        "`arabline run --jobs 1`": partial(arabline_run, scans),
        "`arabline run --jobs 2`": partial(arabline_run, scans, jobs=2),
        "the six processors in turn": partial(_processors, scratch / "0-0")}
    if earlier:
        ways["an earlier release, one job"] = partial(timed, earlier, "run", *scans, "--jobs", 1, "--no-report", "-o")
    rounds = [[way(scratch / f"{number}-{turn}") for number, way in enumerate(ways.values())] for turn in range(repeat)]
    costs = {name: min(turns, key=lambda cost: cost.seconds) for name, *turns in zip(ways, *rounds, strict=True)}
    one, two, *_ = costs.values()
    agreement = _agreement(scans, scratch / "0-0", {"Two jobs": scratch / "1-0", "The processors": scratch / "2-0"})

    peers: dict[str, Peer] = {}
    if model:
        peers[f"`arabline run --jobs 1 --ocr {model}`"] = lambda pages, out: arabline_run(pages, out, "--ocr", model)
        peers[f"`tesseract -l {model}`, lines and text"] = partial(_tesseract, model)
    if kraken:
        peers[_KRAKEN] = partial(_kraken, kraken)
    count = min(peer_pages, len(scans))
    sample = [scans[int((number + 0.5) * len(scans) / count)] for number in range(count)]
    for number, (name, peer) in enumerate(peers.items()):
        click.echo(f"Timing {name}", err=True)
        costs[name] = _scaled_up(peer, sample, len(scans), scratch / f"peer-{number}")

    reference = costs.get(_KRAKEN, one)
    rows = [(name, f"{cost.seconds / len(scans):.2f}", f"{cost.cpu / len(scans):.2f}",
             f"{reference.seconds / cost.seconds:.2f}") for name, cost in costs.items()]
    note = (f"{len(scans)} pages. Two jobs are {one.seconds / two.seconds:.2f} times as fast as one. The rows "
            f"of arabline without text are the best of {repeat}, taken in turn. {agreement}")
    if peers and count < len(scans):
        note += f" The others are scaled up from {count} of the pages, with start-up counted once."
    headings = "Command", "Seconds a page", "CPU seconds a page", f"Speed, {'Kraken' if kraken else 'one job'} = 1"
    return f"{table(headings, rows)}\n\n{note}"


def _processors(finished: Path, folder: Path) -> Cost:
    """Run them in a new workspace that has the scans of a finished one."""
    shutil.copytree(finished / IMAGE_GROUP, folder / IMAGE_GROUP)
    Mets(folder / "mets.xml").save([reset(record) for record in read_ledger(finished)])
    groups = [IMAGE_GROUP, *(step.upper() for step in STEPS)]
    commands = [Path(sysconfig.get_path("scripts"), f"ocrd-arabline-{step}") for step in STEPS]
    timed(commands[0], "--version")  # brings OCR-D into the file cache
    costs = [timed(command, "-I", source, "-O", target, folder=folder)
             for command, source, target in zip(commands, groups, groups[1:], strict=False)]
    return Cost(sum(cost.seconds for cost in costs), sum(cost.cpu for cost in costs))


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
    return " ".join(faults) or "The first three rows gave the same lines."


def _scaled_up(peer: Peer, sample: Sequence[Path], pages: int, folder: Path) -> Cost:
    """The cost of all pages, from that of a sample. Start-up is the cost of a tiny blank page."""
    for name in ("sample", "blank", "warm"):
        (folder / name).mkdir(parents=True)
    PIL.Image.fromarray(np.full((400, 16), 255, np.uint8)).save(blank := folder / "blank.png")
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
