"""Sends the line network back to writing that has no line, at that writing's own size and in its own colours.

Mastheads, gold titles, glosses and the far end of a photograph are all found this way.
"""
from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
import shapely

from ..geometry import curves, polygons
from ..geometry.records import Image, Points
from ..imaging.components import components
from ..imaging.own_colours import both_ways
from ..imaging.scale import Pyramid
from .field import Field, look
from .glance import ALEFS, KINDS, Glance
from .lines import body_of
from .network import Network
from .tracks import Track
from .unseen import Unseen, is_certain, stands, unseen_writing

_THICKNESS = 44  # pixels of the outline on a strip: twice what the line network sees, which keeps the dots
_ROOM = 26  # pixels round the outline
_BODY = np.s_[_ROOM:-_ROOM, _ROOM:-_ROOM]
_PALE = 0.5  # of the contrast of the page's own ink
_BASELINE = 0.16  # thicknesses under the spine, where the line network sees no baseline
_SEEN = 0.3  # the mean heat along a baseline that the line network does see


@dataclass(frozen=True, eq=False)
class Find:
    """A line from the second look."""

    track: Track
    """On the scan."""
    outline: Points
    """Roughly, as the page network sees it."""
    spine: Points
    """The point of the scan under the middle of each column of the strip."""
    step: float
    """The scan's pixels to one of the strip."""
    contrast: float
    """On the scan, from 0 to 1."""
    strip: Image
    """The line unrolled, as dark writing on a light ground, in grey."""
    field: Field
    """What the line network sees on the strip."""
    on_strip: Track

    def ink(self) -> Points:
        """The scan's points of its writing: what is dark in the outline, and the strokes that reach out of it."""
        inside = np.zeros(self.strip.shape, bool)
        inside[_ROOM - 2:-_ROOM + 2, _ROOM - 4:-_ROOM + 4] = True
        threshold, _ = cv2.threshold(self.strip[inside], 0, 1, cv2.THRESH_OTSU)
        dark = self.strip <= threshold
        strokes = components(dark)
        is_own = np.bincount(strokes.labels[inside], minlength=len(strokes.areas) + 1)[1:] > 0.5 * strokes.areas
        is_own &= strokes.boxes[:, 3] < len(self.strip) - 8  # or it is a frame, or the ground round a cartouche
        rows, columns = np.nonzero((dark & inside) | strokes.mask(is_own))
        depths = (rows - len(self.strip) / 2) * self.step
        return self.spine[columns] + depths[:, None] * curves.normals(self.spine)[columns]


def _unrolled(image: Pyramid, writing: Unseen) -> tuple[Image, Points]:
    """The strip of a line in colour, and the point of the scan under the middle of each of its columns."""
    step = writing.thickness / _THICKNESS
    spine = curves.resample(curves.extend(writing.spine, _ROOM * step, _ROOM * step), step)[:30000]  # OpenCV's limit
    source = image.shrunk(0.5 ** max(0, int(np.log2(step))), averaged=False)
    scale = np.divide(source.shape[1::-1], image.image.shape[1::-1])
    depths = (np.arange(_THICKNESS + 2 * _ROOM) - _THICKNESS / 2 - _ROOM) * step
    points = (spine + depths[:, None, None] * curves.normals(spine)) * scale
    return cv2.remap(source, points.astype(np.float32), None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE), spine


def _clearest_row(field: Field) -> tuple[int, float]:
    """The row of cells within the outline that is most of a baseline, and its mean heat."""
    room = round(_ROOM / field.cell.mean())
    heat = cv2.dilate(field.heat, np.ones((3, 1), np.uint8)) * 0.8 + 0.2 * field.heat  # baselines waver
    profile = heat[room:-room + 1, room:-room].mean(1)
    return room + int(profile.argmax()), float(profile.max())


def _contrast(strip: Image) -> float:
    """The share of the light by which writing and ground differ, in the colour in which they differ most."""
    dark, light = np.percentile(np.atleast_3d(strip)[_BODY][::2, ::2], [2, 98], axis=(0, 1))
    return float(((light - dark) / (light + 20)).max())


def _least_contrast(image: Pyramid, glance: Glance, writing: Unseen, lines: Sequence[Track]) -> float:
    """Below this, writing shows through from the back. Pencil numbers and gold on a panel may be that pale, though."""
    may_be_pale = (glance.at(glance.area("picture"), writing.spine).mean() > 0.3
                   or glance.at(glance.kinds, writing.spine)[:, KINDS.index("head")].mean() > 0.5)
    if may_be_pale or not lines:
        return 0
    longest = max(lines, key=lambda line: line.length)
    return _PALE * _contrast(_unrolled(image, Unseen(body_of(longest)[:40], ALEFS * longest.size))[0])


def _look_at(net: Network, image: Pyramid, writing: Unseen, least_contrast: float) -> Find | None:
    colours, spine = _unrolled(image, writing)
    step, contrast = writing.thickness / _THICKNESS, _contrast(colours)
    looks: list[tuple[float, float, int, Image, Field]] = []
    for strip in both_ways(colours, _BODY) if contrast > least_contrast else ():
        field = look(net, Pyramid(strip), 0.5)
        row, heat = _clearest_row(field)
        looks.append((heat + 0.1 * (not looks), heat, row, strip, field))
        if heat > 2 * _SEEN:
            break
    if not looks:
        return None
    _, heat, row, strip, field = max(looks, key=lambda seen: seen[0])
    height = field.to_sheet(np.array([0.0, row]))[1] if heat > _SEEN else len(strip) / 2 + _BASELINE * _THICKNESS
    columns = np.linspace(_ROOM, len(spine) - 1 - _ROOM, 3 + (len(spine) - 2 * _ROOM) // 7).astype(int)
    curve = spine[columns] + (height - len(strip) / 2) * step * curves.normals(spine)[columns]
    sense = float(np.average(field.way[row, :, 0], weights=field.heat[row] + 1e-6)) * min(1.0, heat / (2 * _SEEN))
    is_upside_down = sense < -0.5 or (sense < 0 and abs(curves.heading(curve)) > 60)
    level = np.column_stack([columns, np.full(len(columns), height)])
    track = Track(curve[::-1] if is_upside_down else curve, writing.thickness / ALEFS, heat, min(1.0, abs(sense)))
    on_strip = replace(track, curve=level, size=_THICKNESS / ALEFS)
    return Find(track, writing.outline, spine, step, contrast, strip, field, on_strip)


def look_again(net: Network, image: Pyramid, glance: Glance, tracks: Sequence[Track]) -> tuple[list[Track], list[Find]]:
    """The tracks that stay, and the lines that the first look missed. A track on a new line gives way to it."""
    lines = [track for track in tracks if stands(glance, track)]
    finds = [find for writing in unseen_writing(glance, lines)
             if (find := _look_at(net, image, writing, _least_contrast(image, glance, writing, lines)))]
    if not finds:
        return list(tracks), []
    taken = shapely.union_all([polygons.repair(find.outline) for find in finds])
    shapely.prepare(taken)

    def gives_way(track: Track) -> bool:
        return not is_certain(track) and shapely.contains_xy(taken, *body_of(track).T).mean() > 0.7

    return [track for track in tracks if not gives_way(track)], finds
