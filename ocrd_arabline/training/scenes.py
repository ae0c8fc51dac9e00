"""What the layout network learns from: a scene, and what is true of each of its tracks."""
from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
import shapely

from ..analysis.field import SMALLEST, look
from ..analysis.leaf import survey
from ..analysis.lines import pieces_in
from ..analysis.model import Model
from ..analysis.scene import Scene, scene_of
from ..geometry import affine, curves, polygons
from ..imaging.scale import Pyramid
from .example import UNKNOWN, Example, TrueLine
from .render.plan import Dice

FALSE, UNSURE = -1, -2


@dataclass(frozen=True, eq=False)
class Labelled:
    """For each track of a scene, the index of its true line, or FALSE or UNSURE."""

    scene: Scene
    owners: np.ndarray
    lines: Sequence[TrueLine]
    right_to_left: bool = True
    whole: bool = True
    name: str = ""


def with_marks_as_false(page: Labelled) -> Labelled:
    """Take what is short, unlabelled and between two long true lines for no line.

    That holds for the public sets, where it is vowel marks. On users' pages it may be glosses that they left out.
    """
    if page.whole or not page.lines or not len(page.owners):
        return page
    long = shapely.MultiLineString([line.curve for line in page.lines if curves.length(line.curve) > 12 * line.size])
    size, middles = np.median([line.size for line in page.lines]), page.scene.courses[:, 2]
    over, under = (shapely.intersects(long, shapely.linestrings(np.stack([middles, middles + (0, reach * size)], 1)))
                   for reach in (-3, 3))
    marks = over & under & (shapely.length(shapely.linestrings(page.scene.courses)) < 6 * size)
    return replace(page, owners=np.where(marks & (page.owners == UNSURE), FALSE, page.owners))


def _owners(scene: Scene, example: Example) -> np.ndarray:
    along = np.linspace(0.1, 0.9, 9)
    spots = shapely.line_interpolate_point(shapely.linestrings(scene.courses)[:, None], along, normalized=True)
    x, y = np.clip(shapely.get_coordinates(spots), 0, np.array(example.gray.shape[::-1]) - 1).astype(int).T
    unknown = (example.kinds[y, x] == UNKNOWN).reshape(spots.shape).mean(1) > 0.3
    owners = np.where(unknown, UNSURE, FALSE)
    if example.border is not None:
        owners[shapely.contains(polygons.repair(example.border), spots).mean(1) < 0.5] = FALSE
    if not example.lines:
        return owners
    sizes = np.array([line.size for line in example.lines])
    true = [shapely.LineString(curves.extend(line.curve, 0.2 * line.size, 0.2 * line.size)) for line in example.lines]
    tree = shapely.STRtree(true)
    (at, nearest), distance = tree.query_nearest(spots.ravel(), return_distance=True, all_matches=False)
    votes = np.zeros((len(spots), len(true)))
    np.add.at(votes, (at // len(along), nearest), distance < 0.65 * sizes[nearest])
    owners = np.where(votes.sum(1) > 4, votes.argmax(1), np.where(votes.sum(1) > 1, UNSURE, owners))
    # A short, weak ridge on the marks beside a line is no second piece of it.
    left, right = scene.courses[..., 0].min(1), scene.courses[..., 0].max(1)
    covered = np.minimum.outer(right, right) - np.maximum.outer(left, left) > 0.7 * (right - left)[:, None]
    level = right - left > 2 * np.ptp(scene.courses[..., 1], axis=1)
    double = covered & (owners == owners[:, None]) & (right - left > (right - left)[:, None]) & level
    return np.where(double.any(1) & (owners >= 0), FALSE, owners)


def seen(model: Model, example: Example, dice: Dice | None = None) -> Labelled:
    """What the two image networks make of an example; with `dice`, at a slightly other scale and angle."""
    small = np.percentile([line.size for line in example.lines], 7) if example.lines else example.size
    factor = float(np.clip(SMALLEST / small, 9.5 / example.size, 15 / example.size))
    if dice:
        factor *= dice.uniform(0.8, 1.2)
        centre = np.array(example.gray.shape[::-1]) / 2
        turn = affine.shift(*centre) @ affine.rotation(dice.gauss(0, 1)) @ affine.shift(*-centre)
        gray, kinds = (cv2.warpAffine(plane, turn[:2], plane.shape[::-1], flags=flags, borderMode=cv2.BORDER_REPLICATE)
                       for plane, flags in ((example.gray, cv2.INTER_CUBIC), (example.kinds, cv2.INTER_NEAREST)))
        example = replace(example, gray=gray, kinds=kinds,
                          border=None if example.border is None else affine.apply(turn, example.border),
                          lines=[replace(line, curve=affine.apply(turn, line.curve)) for line in example.lines])
    pyramid = Pyramid(example.gray)
    field = look(model.line_net, pyramid, factor)
    scene = scene_of(example.gray, field, survey(model.leaf_net, pyramid), pieces_in(field))
    owners = _owners(scene, example) if len(scene.sizes) else np.zeros(0, int)
    return Labelled(scene, owners, example.lines, example.right_to_left, example.whole, example.name)
