"""`python -m benchmarks.kraken`."""
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from lxml import etree

from ocrd_arabline.workspace.plan import safe_name

from ..methods.reading import error_rate, true_text
from . import consumer

_SCANS = click.argument("scans", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))


def _exported(scans: Sequence[Path], folder: Path) -> list[Path]:
    """The PAGE files that `arabline run` and `arabline export` make of some scans."""
    arabline = Path(sys.executable).with_name("arabline")
    subprocess.run([arabline, "run", *scans, "-o", folder / "workspace", "--no-report", "-j", "1"], check=True)
    subprocess.run([arabline, "export", folder / "workspace", "--format", "page", "-o", folder / "page"], check=True)
    return sorted((folder / "page").glob("*.xml"))


@click.group()
def main() -> None:
    """Measure what Kraken makes of the exported lines."""


@main.command()
@_SCANS
@click.option("--cache", required=True, type=click.Path(file_okay=False, path_type=Path),
              help="Keeps Kraken's own segmentation, which is slow, and the text read from it.")
@click.option("--model", type=click.Path(exists=True, dir_okay=False, path_type=Path),
              help="The recognizer.  [default: that of parisaocr]")
def read(scans: Sequence[Path], cache: Path, model: Path | None) -> None:
    """Compare the character error rates from Kraken's lines and from ours. Each scan has its text as STEM.txt."""
    model = model or consumer.persian_model()
    scans = [scan.resolve() for scan in scans if scan.suffix != ".txt"]
    truths = [true_text(scan) for scan in scans]
    cache.mkdir(parents=True, exist_ok=True)
    pages = [cache / f"{scan.stem}.xml" for scan in scans]
    consumer.segment({scan: page for scan, page in zip(scans, pages, strict=True) if not page.exists()})
    own = {page: page.with_suffix(f".{model.stem}.txt") for page in pages}
    with TemporaryDirectory() as work:
        _exported(scans, Path(work))
        ours = {Path(work, "page", f"{safe_name(scan.stem)}.xml"): Path(work, f"{n}.txt")
                for n, scan in enumerate(scans)}
        consumer.recognize(ours | {page: text for page, text in own.items() if not text.exists()}, model)
        columns = [[(truth, text.read_text("utf-8")) for truth, text in zip(truths, texts.values(), strict=True)]
                   for texts in (own, ours)]
    click.echo(f"{'CER, %':30}  Kraken arabline")
    for name, rows in [*((scan.stem, slice(n, n + 1)) for n, scan in enumerate(scans)), ("all", slice(None))]:
        click.echo(f"{name:30}" + "".join(f"{error_rate(column[rows]) or 0:8.2f}" for column in columns))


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
