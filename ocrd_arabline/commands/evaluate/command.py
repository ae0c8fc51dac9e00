"""`arabline evaluate`."""
import json
import sys
from pathlib import Path

import click

from ...geometry.records import Image, Page
from ...imaging.gray import to_gray
from ...imaging.images import read_image
from ...scoring.scores import Figures, Tally, figures, score_layout
from ...sources.inputs import printable
from ...workspace.layout_file import read_layout
from ...workspace.truth import find_entries, find_image, pair

FORMAT = 1
_DECIMALS = {"lines": 0, "missed": 0, "false": 0, "stray": 0, "f1": 3, "steep": 2, "distance": 1, "order": 3,
             "overlap": 3, "line_iu": 1, "pixel_iu": 1, "role": 3, "moved": 0, "cells": 3}


def _warn(message: str) -> None:
    click.echo(printable(message), err=True)


def _gray(path: Path, size: tuple[int, int]) -> Image:
    """The image as viewers show it, unless the page's size says that it was annotated without its EXIF rotation."""
    image = read_image(path, upright=True).image
    if min(size) and (size[0] > size[1]) != (image.shape[1] > image.shape[0]):
        image = read_image(path).image
    return to_gray(image)


def _score(truth_path: Path, result_path: Path | None, count_stray: bool, faults: list[str]) -> Tally:
    """Compare two files at the size of the truth's image. An unusable image or result is added to the faults."""
    layouts = [read_layout(path) for path in (truth_path, result_path) if path]
    truth, gray = layouts[0], None
    found = Page(truth.size)
    try:
        if image := find_image(*layouts):
            pixels = _gray(image, truth.size)
            truth, gray = truth.fitted((pixels.shape[1], pixels.shape[0])), pixels
        else:
            _warn(f"{truth_path}: its image was not found, so polygons are not scored")
    except (OSError, ValueError) as error:
        faults.append(f"{error}; polygons are not scored")
    try:
        found = layouts[1].fitted(truth.size).page if result_path else found
    except ValueError as error:
        faults.append(f"{error}; the true lines count as missed")
    if found.lines and all(line.baseline is None for line in found.lines):
        _warn(f"{result_path}: its lines have no baselines, so only line_iu and pixel_iu can credit them")
    return score_layout(truth.page, found, gray, count_stray)


def _table(rows: list[tuple[str, Figures]]) -> str:
    """The name comes last, where right-to-left letters cannot reorder the figures."""
    cells = [[*_DECIMALS, "page"]]
    cells += [[*("-" if row[key] is None else f"{row[key]:.{places}f}" for key, places in _DECIMALS.items()),
               printable(name)] for name, row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)][:-1] + [0]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in cells)


def _score_all(truth: Path, result: Path, count_stray: bool) -> tuple[list[tuple[str, Path | None, Tally]], list[str]]:
    """The name, result file and tally of each true page, and the faults met on the way."""
    (truths, faults), (results, more) = find_entries(truth), find_entries(result)
    faults += more
    for place, entries in ((truth, truths), (result, results)):
        if not entries:
            raise ValueError("\n".join(faults) or f"{place} holds no PAGE or ALTO file")
    pairs = {truths[0]: results[0]} if truth.is_file() and result.is_file() and len(truths + results) == 2 \
        else pair(truths, results)
    if not pairs:
        raise ValueError(f"no page of {truth} (such as {truths[0].name}) has the name of exactly one in {result} "
                         f"(such as {results[0].name})")
    pages = []
    for entry in truths:
        found = pairs[entry].path if entry in pairs else None
        if found is None:
            faults.append(f"{entry.path}: no result has this name, or several have; its lines count as missed")
        pages.append((entry.name, found, _score(entry.path, found, count_stray, faults)))
    return pages, faults


@click.command("evaluate")
@click.argument("truth", type=click.Path(exists=True, path_type=Path))
@click.argument("result", type=click.Path(exists=True, path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
@click.option("--count-stray", is_flag=True, help="Count stray lines as false, for truth that has all lines.")
def command(truth: Path, result: Path, as_json: bool, count_stray: bool) -> None:
    """Score lines, baselines, polygons, roles, order and cells against your own ground truth.

    TRUTH and RESULT are each a PAGE or ALTO file, a folder of them, or a workspace made by `arabline run`. Pages are
    paired by name. The exit status is 1 if a file could not be read or a true page has no result.

    \b
    lines     true lines
    missed    true lines whose baseline was not found
    false     other lines among the true ones
    stray     other lines away from the true ones; they cost nothing unasked
    f1        of matched against missed and false lines; 1 is best
    steep     share found of the lines that slope over 20 degrees
    distance  between matched baselines, in % of the line spacing
    order     share of neighbouring lines that come in the true order
    overlap   of the ink in matched polygons; 1 is best
    line_iu   lines whose polygon holds the right ink, in %
    pixel_iu  ink given to the right line, in %
    role      share of lines with the right role, if the truth has types
    moved     lines of text and footnotes that must move to be in order
    cells     share of neighbouring table cells that are found as such
    """
    try:
        pages, faults = _score_all(truth, result, count_stray)
    except (OSError, ValueError) as error:
        raise click.ClickException("\n".join(map(printable, str(error).splitlines()))) from None
    total = figures([tally for _, _, tally in pages])
    if as_json:
        rows = [{"page": name, "result": found and str(found), **figures([tally])} for name, found, tally in pages]
        click.echo(json.dumps({"format": FORMAT, "total": total, "pages": rows, "faults": faults}, indent=1))
    else:
        click.echo(_table([*((name, figures([tally])) for name, _, tally in pages), ("(all pages)", total)]))
    for fault in faults:
        _warn(fault)
    sys.exit(1 if faults else 0)
