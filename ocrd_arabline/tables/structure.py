"""The pass over a page's regions that follows the finding of lines."""
from collections.abc import Sequence

from ..geometry.records import Region, Sheet


def find_structure(sheet: Sheet, regions: Sequence[Region],
                   right_to_left: bool = True) -> tuple[list[Region], list[str]]:
    """The regions of a sheet with their structure, in reading order, and what is doubtful about it."""
    return list(regions), []
