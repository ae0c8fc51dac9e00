"""A table from its scan to its file, with the models."""
import PIL.Image

from ocrd_arabline import pipeline
from ocrd_arabline.imaging.images import read_image
from ocrd_arabline.page.pagexml import record_of
from ocrd_arabline.page.write import document_of
from ocrd_arabline.tables.rows import has_grid
from ocrd_arabline.tables.script import ARABIC
from samples import tables as render
from samples.press import Press, stacked
from tests.tables.support import share_of_neighbours, tables


def test_a_skewed_table_reaches_page_xml_with_its_grid(tmp_path):
    press = Press(alef=18, seed=3)
    table = render.table(press, render.Style(("word", "text", "number"), 5, empty=0.15))
    printed = stacked([render.prose(press), table]).turned(2).worn(0)
    PIL.Image.fromarray(printed.gray).save(tmp_path / "scan.png")
    page = record_of(document_of(pipeline.process(read_image(tmp_path / "scan.png"), line_images=False).page))
    (found,) = tables(page)
    assert has_grid(found) and [cell.cell for cell in found.cells] == [cell.cell for cell in table.regions[0].cells]
    assert share_of_neighbours(printed, page) == 1 and ARABIC in {cell.script for cell in found.cells}
