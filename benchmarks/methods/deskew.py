"""Deskewing of pages that are turned by known angles."""
import random
import time
from pathlib import Path

import numpy as np

from ocrd_arabline.analysis.model import load_model
from ocrd_arabline.analysis.scan import analyse
from ocrd_arabline.binarize.auto import binarize
from ocrd_arabline.deskew import METHODS
from ocrd_arabline.geometry import affine, curves
from ocrd_arabline.geometry.records import Sheet
from ocrd_arabline.imaging.frames import Frame
from ocrd_arabline.imaging.gray import to_gray
from ocrd_arabline.imaging.images import read_image
from ocrd_arabline.page.read import read_page

from .plan import Plan, progress
from .tables import Table

PAGES = {"print": 6, "manuscripts": 10}
TURNS, RANGE = 4, 15
WIDE_TURNS = (-38, 27)
PAPERS = {
    "lower-edge": "right on all of its printed and ruled pages",
    "bls": "at most 1° off, up to 15°",
    "wls": "at most 0.5° off up to 30°, 1° up to 45°",
    "wls-hough": "as `wls`, and slower",
    "canny-hough": "no figure",
    "wigner-ville": "96% of zones right",
}


def _own_slope(scan: Path) -> float:
    """The median slope of the longer true baselines; 0 without any."""
    truth = scan.with_suffix(".xml")
    lines = read_page(truth).lines if truth.is_file() else ()
    spans = [line.baseline[[0, -1]] for line in lines if line.baseline is not None]
    longest = max(map(curves.length, spans), default=0)
    return float(np.median([affine.wrap(curves.heading(span), 180) for span in spans
                            if curves.length(span) > longest / 2] or [0]))


def _errors(scan: Path, turns: list[float], methods: list[str], table: Table) -> dict[str, np.ndarray]:
    """How far each method is off, for each clockwise turn of the page."""
    gray, slope = to_gray(read_image(scan).image), _own_slope(scan)
    errors: dict[str, list[float]] = {method: [] for method in methods}
    for turn in turns:
        turned = Frame(gray.shape[::-1]).turned(turn).render(gray)
        ink = binarize(turned)
        for method in methods:
            find_angle, start = METHODS.function(method), time.process_time()
            sheet = Sheet(turned, ink)
            angle = find_angle(analyse(turned, sheet, load_model()) if method == "auto" else sheet)
            table.add(method, "CPU s/page", time.process_time() - start)
            errors[method].append(affine.wrap((angle or 0) + turn + slope))
    return {method: np.array(values) for method, values in errors.items()}


def measure(plan: Plan) -> Table:
    """The error about each page's median error, since labels are coarser than that; and the share within 1 degree."""
    table = Table("deskew", {"print: scatter °": 3, "print: within 1°": 2, "print, 27° and 38°: within 1°": 2,
                             "manuscripts: scatter °": 3, "manuscripts: within 1°": 2, "CPU s/page": 2}, PAPERS,
                  "`auto` binarized them", METHODS.names)
    for folder, most in PAGES.items():
        scans = table.sample(folder, plan.scans(folder, most))
        for scan in progress(scans, f"deskew {folder}"):
            draw = random.Random(scan.stem)
            turns = [*(draw.uniform(-RANGE, RANGE) for _ in range(TURNS)), *(WIDE_TURNS if folder == "print" else ())]
            for method, errors in _errors(scan, turns, plan.methods(METHODS), table).items():
                usual, wide = errors[:TURNS], errors[TURNS:]
                table.add(method, f"{folder}: scatter °", np.abs(usual - np.median(usual)).mean())
                table.add(method, f"{folder}: within 1°", (np.abs(usual) <= 1).mean())
                if len(wide):
                    table.add(method, "print, 27° and 38°: within 1°", (np.abs(wide) <= 1).mean())
    return table
