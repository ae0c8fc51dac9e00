"""The commands on tiny leaves, with stand-ins for the analysis, the recognizer and the worker processes."""
import io
import zlib
from dataclasses import replace
from functools import cache
from importlib import import_module
from types import SimpleNamespace

import numpy as np
import PIL.Image
from click.testing import CliRunner
from lxml import etree

from ocrd_arabline.cli import main
from ocrd_arabline.geometry.records import Line, Page, Region
from ocrd_arabline.jobs import page as worker
from ocrd_arabline.jobs import pools
from ocrd_arabline.page.pagexml import record_of
from ocrd_arabline.page.read import read_page
from ocrd_arabline.page.write import document_of
from ocrd_arabline.workspace.listing import list_pages

SIZE = 240, 160
ROWS = 30, 70, 110


@cache
def leaf(number, scale=1, shift=0):
    """A PNG with three rows of strokes, which no other number has. `shift` moves them down and to the right."""
    rng, image = np.random.default_rng(number), np.full(SIZE[::-1], 230, np.uint8)
    for top in ROWS:
        for left in rng.choice(np.arange(20, 216, 2), 30, replace=False):
            image[top + rng.integers(8):top + 20, left:left + 2] = 30
    picture = PIL.Image.fromarray(np.roll(image, shift, (0, 1))).resize((SIZE[0] * scale, SIZE[1] * scale))
    picture.save(content := io.BytesIO(), "PNG")
    return content.getvalue()


def put(folder, **leaves):
    """Scans by their stem."""
    folder.mkdir(parents=True, exist_ok=True)
    for stem, content in leaves.items():
        (folder / f"{stem}.png").write_bytes(content)
    return folder


def switch_on(monkeypatch):
    monkeypatch.setattr(pools, "guarded", _call_here)
    monkeypatch.setattr(worker, "process_page", _process_page)
    monkeypatch.setattr(worker, "identify", lambda model: model)
    monkeypatch.setattr(worker, "read_lines", _read_lines)


def _call_here(function, arguments, timeout=None):
    module, _, name = function.partition(":")
    return getattr(import_module(module), name)(*arguments)


def _process_page(source, settings, *, scan, **_):
    """A line for each row. As with real lines, their points differ from leaf to leaf."""
    height, width = scan.image.shape[:2]
    if isinstance(source, str):
        rng, lines = np.random.default_rng(zlib.crc32(scan.image.tobytes())), []
        for top in ROWS:
            points = [[15, top - 4], [220, top - 4], [220, top + 24], [15, top + 24], [22, top + 18], [214, top + 18]]
            points = ((points + rng.integers(-3, 4, (6, 2))) * [width / SIZE[0], height / SIZE[1]]).astype(int)
            lines.append(Line(points[:4], points[4:], 0.99))
        outline = np.array([[0, 0], [width - 1, 0], [width - 1, height - 1], [0, height - 1]])
        source = document_of(Page((width, height), (Region(outline, tuple(lines)),), confidence=0.99, image=source))
    return SimpleNamespace(pcgts=source, page=record_of(source), ink=scan.image < 128, images=[])


def _read_lines(result, *_):
    return result.page.with_lines(lambda line: line if line.text else replace(
        line, text=f"read to {line.polygon[:, 0].max():.0f} at {line.polygon[:, 1].min():.0f}", text_confidence=0.9))


def arabline(*arguments, status=0):
    """What the command says."""
    options = ["-j1", "--no-report"] if arguments[0] == "run" and "--report" not in arguments else []
    result = CliRunner().invoke(main, [*map(str, arguments), *options], catch_exceptions=False)
    assert status in (None, result.exit_code), result.output
    return result.output


def type_in(path, text, number=0):
    """Give a line of a PAGE file this text, as an editor would."""
    tree = etree.parse(path)
    line = list(tree.iter("{*}TextLine"))[number]
    namespace = "{" + etree.QName(line).namespace + "}"
    for earlier in line.findall("{*}TextEquiv"):
        line.remove(earlier)
    line.find("{*}Baseline").addnext(reading := etree.Element(f"{namespace}TextEquiv"))
    etree.SubElement(reading, f"{namespace}Unicode").text = text
    tree.write(path, encoding="utf-8")


def pages(book):
    """The current version of each page that has one, by its name."""
    return {record.name: read_page(book / record.page_xml)
            for record in list_pages(book / "mets.xml", None)[1] if record.status == "done"}


def first_lines(book):
    return {name: page.lines[0].text for name, page in pages(book).items()}
