"""A file for each table, as spreadsheets open it."""
import csv
import io
import logging
import re
from typing import TYPE_CHECKING

from ..geometry.records import Region
from ..tables.rows import has_grid, matrix_of, text_of

if TYPE_CHECKING:
    from .source import Source

_LOG = logging.getLogger(__name__)
# Excel parts fields at semicolons in many countries, so a formula may also start after one.
_FORMULA = re.compile(r"(?:^|(?<=;))(?=[\s\"\u200e\u200f\u061c\ufeff]*[-=+@\uff1d\uff0b\uff0d\uff20])")
_NEGATIVE = re.compile(r"-[0-9]+(?:[.,][0-9]+)?")


def as_text(text: str) -> str:
    """A text with an apostrophe before whatever a spreadsheet would work out. A negative number stays a number."""
    return text if _NEGATIVE.fullmatch(text) else _FORMULA.sub("'", text)


def table_file(table: Region) -> bytes:
    """The rows, with the columns in reading order. Without the byte order mark, Excel garbles Arabic."""
    if has_grid(table):
        rows = [[text_of(cell) for cell in row] for row in matrix_of(table)]
    else:
        rows = [[line.text or ""] for line in table.lines]
    content = io.StringIO()
    csv.writer(content, quoting=csv.QUOTE_ALL).writerows(map(as_text, row) for row in rows)
    return content.getvalue().encode("utf-8-sig")


def files(source: "Source", name: str) -> dict[str, bytes]:
    """NAME_table1.csv and so on, in reading order."""
    tables = [region for region in source.page.regions if region.category == "table" and (region.lines or region.cells)]
    for number, table in enumerate(tables, 1):
        if not has_grid(table):
            _LOG.warning("table %d has no rows and columns, so each of its lines is written as a row", number)
        if not any(line.text for line in table.lines):
            _LOG.warning("table %d has no text; `arabline run --ocr` reads it", number)
    return {f"{name}_table{number}.csv": table_file(table) for number, table in enumerate(tables, 1)}
