"""Time `arabline review` in Chromium, from a key to what the person sees.

WORKSPACE is one that `arabline run` made. A copy of it is made into a long book by listing its pages again and again.
A page is turned when its lines are drawn and its scan is decoded. A change is saved when the page says so; each is the
first on its page, and the line images of the page before are being made meanwhile.
"""
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle
from pathlib import Path

import click
from playwright.sync_api import Page, sync_playwright

from ocrd_arabline.workspace.ledger import read_ledger, write_ledger

_TIMED = """async ([key, target]) => {
    const start = performance.now(), frame = () => new Promise(requestAnimationFrame);
    document.body.dispatchEvent(new KeyboardEvent("keydown", {key, code: key, bubbles: true, cancelable: true}));
    do await frame(); while (!document.querySelector(target));
    await document.querySelector("#stage image").decode();
    return (performance.now() - start) / 1000;
}"""


def lengthen(folder: Path, pages: int) -> None:
    """Make a workspace's list of pages so long."""
    records = [record for record in read_ledger(folder) if record.lines]
    write_ledger(folder, (replace(record, page_id=f"R{number}", stem=f"r{number}", order=number)
                          for number, record in zip(range(pages), cycle(records))))


def timings(tab: Page, address: str, rounds: int) -> Iterator[tuple[float, float]]:
    """The seconds for turning to a page, and for making its first line a footer."""
    tab.goto(f"{address}report.html#page=R0")
    tab.wait_for_selector("#stage image")
    for _ in range(rounds):
        turning = tab.evaluate(_TIMED, ["ArrowRight", "#stage .polygons polygon"])
        tab.keyboard.press("ArrowDown")
        yield turning, tab.evaluate(_TIMED, ["e", "#saved.fine"])


@click.command(help=__doc__)
@click.argument("workspace", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--pages", default=1000, show_default=True, help="The length of the book.")
@click.option("--rounds", default=30, show_default=True, help="How many pages to turn and change.")
def main(workspace: Path, pages: int, rounds: int) -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder = Path(shutil.copytree(workspace, Path(scratch, "book")))
        lengthen(folder, pages)
        command = [sys.executable, "-c", "from ocrd_arabline.cli import main; main()", "review", str(folder)]
        with subprocess.Popen([*command, "--no-browser"], stdout=subprocess.PIPE, text=True) as server:
            try:
                address = re.findall(r"http://\S+", next(iter(server.stdout or [""])))[0]
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                measured = list(timings(browser.new_page(), address, rounds))
            finally:
                server.kill()
    click.echo(f"| {pages:,} pages | Median seconds | Slowest of {rounds} |\n|---|--:|--:|")
    for name, seconds in zip(("Turning a page", "Saving a change"), zip(*measured, strict=True), strict=True):
        click.echo(f"| {name} | {statistics.median(seconds):.2f} | {max(seconds):.2f} |")


if __name__ == "__main__":
    main()
