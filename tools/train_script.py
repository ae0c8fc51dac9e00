"""Fit the weights that tell Latin from Arabic script, on rendered lines and on workspaces of `arabline run`.

Every font that fontconfig lists for a script is used. A fifth of the fonts and pages is first held out and scored.
"""
import json
import subprocess
import zlib
from collections.abc import Iterator
from pathlib import Path

import click
import cv2
import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from ocrd_arabline.tables.script import WEIGHTS, measures
from ocrd_arabline.tables.strips import Strip, strip_of
from ocrd_arabline.workspace.layout_file import read_layout
from samples.press import Press, region

_LINES = 8  # for each font
_FONTS = 110  # for each script
_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


def rendered(script: str) -> Iterator[tuple[str, Strip]]:
    """Lines of all lengths and weights, each with its font's name."""
    listing = subprocess.check_output(["fc-list", f":lang={script[:2]}", "-f", "%{file}\n"], text=True)
    fonts = sorted({Path(name) for name in listing.splitlines() if name.endswith("tf")}, key=lambda font: font.name)
    for seed, font in enumerate(fonts[::max(1, len(fonts) // _FONTS)]):
        press = Press(font, 16, seed, "ا" if script == "arabic" else "l")
        press.start(700, 60 * _LINES + 60)
        lines = [press.write(press.words(int(press.random.integers(2, 8)), script), 690, 60 * (n + 1))
                 for n in range(_LINES)]
        gray = cv2.GaussianBlur(press.finish([region(lines)]).gray, (0, 0), 0.7)
        yield from ((font.name, strip_of(gray < press.random.uniform(130, 200), line)) for line in lines)


def scanned(workspace: Path, skipped: tuple[str, ...]) -> Iterator[tuple[str, Strip]]:
    """Up to 25 lines of each page, each with its page's name."""
    for row in map(json.loads, (workspace / "arabline-pages.jsonl").read_text("utf-8").splitlines()):
        if row.get("page_xml") and not Path(row["name"]).name.startswith(skipped):
            path = workspace / row["page_xml"]
            ink = cv2.imread(str(path.with_name(f"{path.stem}_IMG-BIN.png")), cv2.IMREAD_GRAYSCALE) < 128
            yield from ((row["name"], strip_of(ink, line)) for line in read_layout(path).page.lines[:25])


def fit(measured: np.ndarray, latin: np.ndarray) -> np.ndarray:
    """Logistic regression, with a penalty on the weights of the standardized measures."""
    scale = np.append(measured[:, :-1].std(0), 1)
    mean = np.append(measured[:, :-1].mean(0), 0)
    x = (measured - mean) / scale

    def cost(weights: np.ndarray) -> tuple[float, np.ndarray]:
        odds = x @ weights
        return np.logaddexp(0, np.where(latin, -odds, odds)).sum() + weights @ weights / 2, (
            x.T @ (expit(odds) - latin) + weights)

    weights = minimize(cost, np.zeros(x.shape[1]), jac=True, method="L-BFGS-B").x / scale
    weights[-1] -= weights @ mean
    return weights


@click.command(help=__doc__)
@click.option("--arabic", multiple=True, type=_FOLDER, help="A workspace of pages in Arabic script.")
@click.option("--latin", multiple=True, type=_FOLDER, help="A workspace of pages in Latin script.")
@click.option("--skip", multiple=True, help="Leave out the pages whose names start so, such as those in both scripts.")
def main(arabic: tuple[Path, ...], latin: tuple[Path, ...], skip: tuple[str, ...]) -> None:
    sources = [(False, rendered("arabic")), (True, rendered("english")),
               *((folder in latin, scanned(folder, skip)) for folder in (*arabic, *latin))]
    rows = [(zlib.crc32(name.encode()) % 5 == 0, is_latin, values) for is_latin, strips in sources
            for name, strip in strips if (values := measures(strip)) is not None]
    held, truth, measured = map(np.array, zip(*rows, strict=True))
    right = (measured @ fit(measured[~held], truth[~held]) > 0) == truth
    for name, own in (("Arabic", held & ~truth), ("Latin", held & truth)):
        click.echo(f"{name}: {right[own].mean():.1%} of {own.sum()} held-out lines")
    WEIGHTS.write_text(json.dumps(fit(measured, truth).round(3).tolist()) + "\n", "utf-8")


if __name__ == "__main__":
    main()
