"""The analysis of a scan. Every network runs here, and the `auto` methods only read the outcome."""
from dataclasses import dataclass, replace

import numpy as np

from ..geometry.records import Image, Points, Sheet
from ..imaging.scale import Pyramid
from .field import Field, look
from .layout import Layout, lay_out
from .leaf import survey
from .lines import pieces_in
from .model import Model
from .ownership import Owners, assign_ink
from .scene import Scene, scene_of
from .tracks import Track
from .zoom import best_look


@dataclass(frozen=True, eq=False)
class Analysis:
    """A scan and all that the networks make of it. Points are in the scan's pixels."""

    image: Image
    """In colour, if the scan is."""
    sheet: Sheet
    model: Model
    ink_pyramid: Pyramid
    kept_field: Field | None
    """None once it has been stored, since it takes megabytes. Use `field()`."""

    # The rest is small, and storing.py keeps it.
    right_to_left: bool
    factor: float
    """By how much the scan was resized for the line network."""
    pieces: list[Track]
    """Whatever may be a line or a part of one, in the order of the scene."""
    scene: Scene
    layout: Layout
    owners: Owners
    """The ink of each of the layout's lines."""

    @property
    def tracks(self) -> list[Track]:
        """The track of each line, in reading order."""
        return self.layout.tracks

    @property
    def fold(self) -> Points | None:
        """The two ends of the line between the leaves of a spread; None on a single leaf."""
        return self.layout.fold

    @property
    def rules(self) -> np.ndarray:
        """(n, 2, 2): the two ends of each ruled line."""
        return self.scene.rules

    def field(self) -> Field:
        """What the line network saw. If the analysis was stored, the network has to look once more."""
        return self.kept_field or look(self.model.line_net, Pyramid(self.sheet.gray), self.factor)

    def read_as(self, right_to_left: bool) -> "Analysis":
        """The same scan in a given reading direction."""
        if right_to_left == self.right_to_left:
            return self
        field = self.field()
        layout = lay_out(self.model.layout_weights, self.scene, self.pieces, right_to_left)
        owners = assign_ink(self.ink_pyramid, field, layout.tracks)
        return replace(self, right_to_left=right_to_left, kept_field=field, layout=layout, owners=owners)


def analyse(image: Image, sheet: Sheet, model: Model, right_to_left: bool = True) -> Analysis:
    """Find the leaf, lines, roles and order of a scan, at any angle. `sheet` is the grey and the ink of `image`."""
    gray, ink = Pyramid(sheet.gray), Pyramid(sheet.ink)
    overview = survey(model.leaf_net, gray)
    field = best_look(model.line_net, gray, ink, overview)
    pieces = pieces_in(field)
    scene = scene_of(sheet.gray, field, overview, pieces)
    layout = lay_out(model.layout_weights, scene, pieces, right_to_left)
    owners = assign_ink(ink, field, layout.tracks)
    return Analysis(image, sheet, model, ink, field, right_to_left, field.factor, pieces, scene, layout, owners)
