"""`python -m benchmarks.kraken`."""
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from lxml import etree

from ocrd_arabline.page.read import read_page
from ocrd_arabline.sources.names import safe_name

from ..methods.reading import error_rate, true_text
from . import consumer

_SCANS = click.argument("scans", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))


def _exported(scans: Sequence[Path], folder: Path, *options: str | Path) -> list[Path]:
    """The PAGE files that `arabline run` and `arabline export` make of some scans."""
    arabline = Path(sys.executable).with_name("arabline")
    subprocess.run([arabline, "run", *scans, "-o", folder / "workspace", "--no-report", "-j", "1", *options],
                   check=True)
    subprocess.run([arabline, "export", folder / "workspace", "--format", "page", "-o", folder / "page"], check=True)
    named = [folder / "page" / f"{safe_name(scan.stem)}.xml" for scan in scans]
    return named if all(map(Path.exists, named)) else sorted((folder / "page").glob("*.xml"))  # folders were given


@click.group()
def main() -> None:
    """Measure what Kraken makes of the exported lines."""


def _straight(scans: Sequence[Path], model: Path, folder: Path) -> list[str]:
    """What `arabline run --ocr` reads."""
    pages = _exported(scans, folder, "--ocr", model)
    return ["\n".join(line.text or "" for line in read_page(page).lines) for page in pages]


def _cut(scans: Sequence[Path], model: Path, folder: Path) -> list[str]:
    """What Kraken's command reads when it cuts our lines from the scans."""
    return _read(_exported(scans, folder), model, folder)


def _segmenter(scans: Sequence[Path], model: Path, folder: Path) -> list[str]:
    """What it reads when it also finds the lines."""
    pages = {scan: folder / f"{number}.xml" for number, scan in enumerate(scans)}
    consumer.segment(pages)
    return _read(list(pages.values()), model, folder)


def _read(pages: Sequence[Path], model: Path, folder: Path) -> list[str]:
    texts = {page: folder / f"{number}.txt" for number, page in enumerate(pages)}
    consumer.recognize(texts, model)
    return [text.read_text("utf-8") for text in texts.values()]


_WAYS = {"straight": _straight, "cut": _cut, "segmenter": _segmenter}


@main.command()
@_SCANS
@click.option("--way", "ways", type=click.Choice(list(_WAYS)), multiple=True, default=["straight", "cut"],
              help="Our straight lines, Kraken's cut of our lines, or the lines of its slow segmenter. Repeatable.")
@click.option("--model", type=click.Path(exists=True, dir_okay=False, path_type=Path),
              help="The recognizer.  [default: that of parisaocr]")
def read(scans: Sequence[Path], ways: Sequence[str], model: Path | None) -> None:
    """Compare the character error rates of one recognizer. Each scan has its text as STEM.txt."""
    scans = [scan.resolve() for scan in scans if scan.suffix != ".txt"]
    truths = [true_text(scan) for scan in scans]
    columns = []
    for way in ways:
        with TemporaryDirectory() as work:
            texts = _WAYS[way](scans, model or consumer.persian_model(), Path(work))
        columns.append(list(zip(truths, texts, strict=True)))
    click.echo(f"{'CER, %':30}" + "".join(f"{way:>10}" for way in ways))
    for name, rows in [*((scan.stem, slice(n, n + 1)) for n, scan in enumerate(scans)), ("all", slice(None))]:
        click.echo(f"{name:30}" + "".join(f"{error_rate(column[rows]) or 0:10.2f}" for column in columns))


@main.command()
@_SCANS
def extract(scans: Sequence[Path]) -> None:
    """Count the exported lines that Kraken cuts out. The exit status is 1 if it misses one or warns."""
    exported = extracted = complaints = 0
    with TemporaryDirectory() as work:
        for page in _exported(scans, Path(work)):
            images, messages = consumer.extract(page)
            exported += len(etree.parse(page).findall(".//{*}TextLine"))
            extracted += len(images)
            complaints += len(messages)
            for message in messages:
                click.echo(f"{page.name}: {message}")
    click.echo(f"{extracted} of {exported} lines extracted, {complaints} warnings")
    raise SystemExit(extracted < exported or complaints > 0)


if __name__ == "__main__":
    main()
