"""The analysis of a scan. Every network runs here, and the `auto` methods only read the outcome."""
from dataclasses import dataclass
from itertools import compress

import numpy as np

from ..geometry.records import Image, Points, Sheet
from ..imaging.mirrored import show_through
from ..imaging.scale import Pyramid
from .field import Field, look
from .glance import Glance, glance_at
from .layout import Layout, lay_out
from .leaf import Overview, survey
from .lines import body_of, pieces_in
from .model import Model
from .ownership import Owners, assign_ink
from .scene import Scene, scene_of
from .second_look import Find, look_again
from .tracks import Track
from .zoom import best_look

_TRACE = 0.1  # a probability of writing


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
        return self if right_to_left == self.right_to_left else analyse(self.image, self.sheet, self.model,
                                                                        right_to_left)


@dataclass(frozen=True, eq=False)
class Seen:
    """What the image networks see on a scan."""

    field: Field
    pieces: list[Track]
    """Those of the first look, and then those of the finds."""
    finds: list[Find]
    scene: Scene


def _on_writing(glance: Glance, overview: Overview, track: Track) -> bool:
    """False for a track on a picture in which the page network sees no trace of writing. A painting has thousands."""
    body = body_of(track)
    return bool(glance.at(glance.writing, body).max() > _TRACE or overview.at(overview.picture, body).mean() < 0.5)


def see(image: Image, gray: Pyramid, ink: Pyramid, model: Model) -> Seen:
    """Run the image networks."""
    def colours() -> Pyramid:  # made anew each time, so that its halves do not add to the line network's peak
        return gray if image.ndim == 2 else Pyramid(image)

    overview = survey(model.leaf_net, gray)
    glance = glance_at(model.page_net, colours()) if model.page_net else None
    if glance:
        overview = overview.with_glance(glance)
    field = best_look(model.line_net, gray, ink, overview, glance.alef if glance else None)
    pieces, finds = pieces_in(field), list[Find]()
    if glance:
        pieces = [piece for piece in pieces if _on_writing(glance, overview, piece)]
        pieces, finds = look_again(model.line_net, colours(), glance, pieces)
    tracks = [*pieces, *(find.track for find in finds)]
    is_front = ~show_through(gray.image, [track.curve for track in tracks], [track.size for track in tracks])
    pieces, finds = list(compress(pieces, is_front)), list(compress(finds, is_front[len(pieces):]))
    scene = scene_of(gray.image, field, overview, glance, pieces, finds)
    return Seen(field, list(compress(tracks, is_front)), finds, scene)


def _owners(ink: Pyramid, seen: Seen, layout: Layout) -> Owners:
    """The ink of each line. That of a find comes from its own strip, since the page's binarization may lack it."""
    first_find = len(seen.pieces) - len(seen.finds)
    is_first_look = [min(line.pieces) < first_find for line in layout.lines]
    owners = assign_ink(ink, seen.field, list(compress(layout.tracks, is_first_look)))
    if not all(is_first_look):
        owners = owners.renumbered(1 + np.flatnonzero(is_first_look), len(layout.lines))
    for number, line in enumerate(layout.lines, 1):
        for piece in line.pieces:
            if piece >= first_find:
                find = seen.finds[piece - first_find]
                owners.claim(find.ink(), find.step, number, from_others=line.role == "gloss")
    return owners


def analyse(image: Image, sheet: Sheet, model: Model, right_to_left: bool = True) -> Analysis:
    """Find the leaf, lines, roles and order of a scan, at any angle. `sheet` is the grey and the ink of `image`."""
    ink = Pyramid(sheet.ink)
    seen = see(image, Pyramid(sheet.gray), ink, model)
    layout = lay_out(model.layout_weights, seen.scene, seen.pieces, right_to_left)
    return Analysis(image, sheet, model, ink, seen.field, right_to_left, seen.field.factor, seen.pieces, seen.scene,
                    layout, _owners(ink, seen, layout))
