"""Find the cells of rendered tables, and let img2table do the same.

The fonts are none that the models were trained on. Debian has them in fonts-sil-harmattan, fonts-freefont-ttf,
fonts-noto-core, fonts-dejavu-core and fonts-kacst-one.
"""
import json
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

import click
import cv2
import numpy as np
import shapely

from ocrd_arabline import pipeline
from ocrd_arabline.geometry import polygons
from ocrd_arabline.geometry.records import Cell, Page, Region
from ocrd_arabline.imaging.images import read_image
from ocrd_arabline.scoring.cells import right_neighbours
from ocrd_arabline.scoring.roles import counterparts
from samples.tables import table_page

FONTS = ("Harmattan-Regular", "FreeSerif", "NotoKufiArabic-Regular", "DejaVuSans", "KacstOne")
_PEER = """
import json, sys
from img2table.document import Image
for name in sys.argv[1:]:
    tables = Image(name).extract_tables(borderless_tables=True, implicit_rows=False, implicit_columns=False)
    loose = Image(name).extract_tables(borderless_tables=True, implicit_rows=True, implicit_columns=True)
    print(json.dumps([[[[[int(c.bbox.x1), int(c.bbox.y1), int(c.bbox.x2), int(c.bbox.y2)] for c in row]
                        for row in table.content.values()] for table in found] for found in (tables, loose)]))
"""


def _fonts() -> list[Path]:
    files = {path.stem: path for path in Path("/usr/share/fonts").rglob("*.ttf")}
    if missing := [name for name in FONTS if name not in files]:
        raise click.ClickException(f"these fonts are not installed: {', '.join(missing)}")
    return [files[name] for name in FONTS]


def neighbours(truth: Page, found: Page) -> list[bool]:
    """The measure `cells` of `arabline evaluate`."""
    return right_neighbours(truth, found, counterparts(truth.lines, found.lines))


def peer_page(truth: Page, tables: list[list[list[list[int]]]]) -> Page:
    """img2table's grids, with the true lines in the cells that hold their middles. It repeats a spanning cell."""
    free, regions = list(truth.lines), []
    for rows in tables:
        places, cells = defaultdict(list), []
        for row, column in np.ndindex(len(rows), len(rows[0])):
            places[tuple(rows[row][column])].append((row, column))
        for box, own in places.items():
            lines = tuple(line for line in free if shapely.contains_xy(shapely.box(*box), *line.polygon.mean(0)))
            free = [line for line in free if line not in lines]
            place = Cell(*own[0], own[-1][0] - own[0][0] + 1, own[-1][1] - own[0][1] + 1)
            cells.append(Region(polygons.rectangle(*box), lines, cell=place))
        regions.append(Region(cells[0].polygon, (), category="table").with_cells(cells))
    return Page(truth.size, tuple(regions))


@click.command(help=__doc__)
@click.option("--count", default=200, show_default=True, help="How many tables.")
@click.option("--peer", type=click.Path(exists=True, dir_okay=False), help="A Python that has img2table.")
def main(count: int, peer: str | None) -> None:
    fonts, truths, rulings = _fonts(), {}, []
    scores: dict[str, list[list[bool]]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(count):
            page, level, style = table_page(fonts[seed % len(fonts)], seed)
            scan, upright = Path(folder, "scan.png"), f"{folder}/{seed}.png"
            cv2.imwrite(str(scan), page.gray)
            found = pipeline.process(read_image(scan), line_images=False).page
            scores["arabline"].append(neighbours(page.page, found))
            rulings.append(style.ruling)
            # The peer gets each table level and upright, and its cells are filled with the true lines.
            cv2.imwrite(upright, level.gray)
            truths[upright] = level.page
        if peer:
            output = subprocess.check_output([peer, "-c", _PEER, *truths], text=True)
            for truth, row in zip(truths.values(), output.splitlines(), strict=True):
                for name, tables in zip(("img2table", "img2table, implicit"), json.loads(row), strict=True):
                    scores[name].append(neighbours(truth, peer_page(truth, tables)))
    kinds = sorted(set(rulings))
    click.echo(f"| | all | {' | '.join(kinds)} | whole tables |")
    for name, own in scores.items():
        shares = [np.concatenate([right for right, ruling in zip(own, rulings, strict=True) if ruling in chosen]).mean()
                  for chosen in (kinds, *([kind] for kind in kinds))]
        click.echo(f"| {name} | {' | '.join(f'{share:.1%}' for share in shares)} | {sum(map(all, own))} of {count} |")


if __name__ == "__main__":
    main()
