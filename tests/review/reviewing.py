"""`arabline review` as a process of its own, and books to mend in it."""
import re
import subprocess
import sys
from contextlib import contextmanager
from functools import cache

from click.testing import CliRunner

import samples
from ocrd_arabline.cli import main
from ocrd_arabline.page.read import read_page
from ocrd_arabline.workspace.listing import list_pages
from tests.commands.report.workspaces import Builder, annotation


@cache
def leaf():
    """A short line above four long ones, all in one paragraph: r0_l0 to r0_l4."""
    canvas = samples.Canvas(620, 400)
    canvas.line(samples.words(2), (310, 60), size=28, anchor="middle", region=0)
    canvas.block(550, 140, 480, 4, size=28, spacing=2, region=0)
    return canvas.page()


def make_book(folder, pages=1, doubtful=()):
    """Pages p0, p1 and so on, with their true text."""
    builder = Builder(folder)
    for number in range(pages):
        image = builder.scan(f"p{number}", pixels=leaf().image)
        rating = {"conf": 0.6, "line_confs": [0.9, 0.2]} if number in doubtful else {}
        builder.result(f"p{number}", annotation(image, leaf(), **rating))
    return folder


@contextmanager
def reviewing(folder):
    """Yields the process and its address."""
    command = [sys.executable, "-c", "from ocrd_arabline.cli import main; main()", "review", folder, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process, re.search(r"http://\S+", process.stdout.readline())[0]
        finally:
            process.terminate()


def record(folder, page=0):
    return list_pages(folder / "mets.xml", None)[1][page]


def stored(folder, page=0):
    """The page's correction."""
    return read_page(folder / record(folder, page).correction)


def exported(folder, *options):
    """The book's text."""
    target = folder.parent / f"{folder.name}.txt"
    arguments = ["export", folder, "--format", "text", "-o", target, "--overwrite", *options]
    result = CliRunner().invoke(main, list(map(str, arguments)))
    assert result.exit_code == 0, result.output
    return target.read_text("utf-8").strip()
