"""Measure time and memory of whole commands, start-up included, each on one thread. Use an idle machine.

DATA is a folder of single-page scans.

\b
throughput  arabline run with one job and two, the processors, and their peers
size        one of the scans, grown to each number of megapixels
count       each number of small rendered pages
"""
import os
import platform
import re
import shutil
import tempfile
import textwrap
from pathlib import Path

import click

from ocrd_arabline.sources.inputs import find_inputs

from . import growth, throughput
from .measure import arabline_run

PARTS = ("throughput", "size", "count")


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--part", "parts", multiple=True, type=click.Choice(PARTS), help="Only this part; repeatable.")
@click.option("--kraken", type=click.Path(exists=True, dir_okay=False, path_type=Path),
              help="The kraken executable. Without it, Kraken is left out.")
@click.option("--rapidocr", type=click.Path(exists=True, dir_okay=False, path_type=Path),
              help="A Python that has the package rapidocr. Without it, PP-OCR is left out.")
@click.option("--earlier", type=click.Path(exists=True, dir_okay=False, path_type=Path),
              help="The arabline executable of an earlier release, to be timed in turn with this one.")
@click.option("--model", default="ara", help="Tesseract's model. With '' or without Tesseract, text is left out.")
@click.option("--peer-pages", type=click.IntRange(1), default=3, help="Time the peers on so many pages.")
@click.option("--repeat", type=click.IntRange(1), default=2, help="Take the best of so many runs of arabline run.")
@click.option("--megapixels", "sizes", multiple=True, type=click.FloatRange(0.1), default=(25, 250),
              help="A size of page; repeatable.")
@click.option("--count", "counts", multiple=True, type=click.IntRange(1), default=(300, 3000),
              help="A number of pages; repeatable.")
@click.option("--write", type=click.Path(exists=True, dir_okay=False, path_type=Path),
              help="Also put the tables into this Markdown file, between their markers.")
def main(data: Path, parts: tuple[str, ...], kraken: Path | None, rapidocr: Path | None, earlier: Path | None,
         model: str, peer_pages: int, repeat: int, sizes: tuple[float, ...], counts: tuple[int, ...],
         write: Path | None) -> None:
    scans = list(find_inputs([data], None).scans)
    if not scans:
        raise click.UsageError(f"{data} holds no scans")
    typical = sorted(scans, key=os.path.getsize)[len(scans) * 2 // 3]
    for number, part in enumerate(parts or PARTS):
        with tempfile.TemporaryDirectory(prefix="arabline-speed-") as name:
            scratch = Path(name)
            if not number:
                arabline_run([typical], scratch / "warm")
            if part == "throughput":
                others = throughput.Others(earlier, model if shutil.which("tesseract") else None, kraken, rapidocr)
                text = throughput.measure(scans, scratch, repeat, peer_pages, others)
            else:
                text = growth.by_size(typical, scratch, sizes) if part == "size" else growth.by_count(scratch, counts)
        table, note = text.split("\n\n")
        text = f"{table}\n\n" + textwrap.fill(f"{note} Machine: {_machine()}.", 120, break_on_hyphens=False)
        click.echo(f"\n{part}\n\n{text}")
        if write:
            _write(write, part, text)


def _machine() -> str:
    model = re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text())
    return f"{len(os.sched_getaffinity(0))} cores of {model[1] if model else platform.machine()}"


def _write(path: Path, part: str, text: str) -> None:
    content, found = re.subn(rf"(?s)(?<=<!-- table {part} -->).*?(?=<!-- end -->)", lambda _: f"\n{text}\n",
                             path.read_text("utf-8"))
    if not found:
        raise click.ClickException(f"{path} lacks <!-- table {part} --> followed by <!-- end -->")
    path.write_text(content, "utf-8")


if __name__ == "__main__":
    main()
