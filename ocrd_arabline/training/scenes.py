"""What the layout network learns from: a scene, and what is true of each of its tracks."""
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import cv2
import numpy as np
import shapely

from ..analysis.glance import ALEFS, KINDS
from ..analysis.model import Model
from ..analysis.scan import see
from ..analysis.scene import VIEWS, Scene
from ..geometry import affine, curves, polygons
from ..geometry.records import Image, Page, Points
from ..imaging.gray import to_gray
from ..imaging.scale import Pyramid, shrink
from .collage import recoloured
from .example import Example, TrueLine
from .labels import is_unscored, role_of, with_cells
from .render.plan import Dice

FALSE, UNSURE = -1, -2
_KINDS = slice(VIEWS.index(KINDS[0]), VIEWS.index(KINDS[-1]) + 1)
_PROBES = np.linspace(0.1, 0.9, 9)
_THICKNESS = 34  # pixels of a usual outline: somewhat more than the line network sees


@dataclass(frozen=True, eq=False)
class Labelled:
    """For each track of a scene, the index of its true line, or FALSE or UNSURE."""

    scene: Scene
    owners: np.ndarray
    lines: Sequence[TrueLine]
    right_to_left: bool = True
    whole: bool = True
    name: str = ""


@dataclass(frozen=True, eq=False)
class Outlined:
    """A scan with its true lines in reading order. Only their outlines and roles count here."""

    image: Image
    lines: list[TrueLine]
    outlines: list[Points]
    unscored: list[Points] = field(default_factory=list)
    right_to_left: bool = True
    whole: bool = True
    """Whether all its writing is labelled."""
    name: str = ""


def _thickness(outline: Points) -> float:
    """The shorter side of the rectangle that has the outline's area and length."""
    shape = polygons.repair(outline)
    length = max(cv2.minAreaRect(outline.astype(np.float32))[1])
    return shape.area / max(length, 1)


def of_example(example: Example) -> Outlined:
    """A rendered page."""
    return Outlined(example.gray, example.lines, [line.outline for line in example.lines], [], example.right_to_left,
                    example.whole, example.name)


def of_page(image: Image, page: Page, name: str, whole: bool, right_to_left: bool = True) -> Outlined:
    """A real page, reduced to what the networks need. Lines without an outline are left out."""
    pairs = [(region, line) for region in with_cells(page).regions if not is_unscored(region) for line in region.lines
             if len(line.polygon) > 2]
    thicknesses = [_thickness(line.polygon) for _, line in pairs]
    factor = min(1.0, _THICKNESS / max(1.0, float(np.percentile(thicknesses, 25)))) if pairs else 1.0
    lines, outlines = [], [line.polygon * factor for _, line in pairs]
    for (region, line), outline, thickness in zip(pairs, outlines, thicknesses, strict=True):
        structure = "table" if region.category == "table" else "verse" if region.structure == "verse" else None
        across = np.column_stack([[outline[:, 0].min(), outline[:, 0].max()], np.full(2, outline[:, 1].mean())])
        lines.append(TrueLine(across, factor * thickness / ALEFS, role_of(region, line), structure,
                              opens=line is region.lines[0]))
    small = shrink(image, factor)
    unscored = [region.polygon * factor for region in page.regions if is_unscored(region)]
    return Outlined(small, _with_leaves(lines, *small.shape[1::-1]), outlines, unscored, right_to_left, whole, name)


def _with_leaves(lines: list[TrueLine], width: int, height: int) -> list[TrueLine]:
    """The lines, with those on the left of a spread marked."""
    crossing = any(line.curve[:, 0].min() < 0.45 * width < 0.55 * width < line.curve[:, 0].max() for line in lines)
    if crossing or width < 1.05 * height:
        return lines
    return [replace(line, leaf=int(line.curve[:, 0].mean() < width / 2)) for line in lines]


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


def _doubles(scene: Scene, owners: np.ndarray) -> np.ndarray:
    """The tracks that run beside a longer one of their line, on its marks. They are no second piece of it."""
    chords = scene.courses[:, -1] - scene.courses[:, 0]
    worth = np.hypot(*chords.T) * scene.sizes
    double = np.zeros(len(owners), bool)
    for owner in np.flatnonzero(np.bincount(owners[owners >= 0]) > 1):
        members = np.flatnonzero(owners == owner)
        along = scene.courses[members] @ chords[members[worth[members].argmax()]]
        start, stop = along.min(1), along.max(1)
        covered = np.minimum.outer(stop, stop) - np.maximum.outer(start, start) > 0.7 * (stop - start)[:, None]
        double[members] = (covered & (worth[members] > worth[members, None])).any(1)
    return double


def _owners(scene: Scene, page: Outlined) -> np.ndarray:
    bodies = [course - 0.25 * size * curves.normals(course)
              for course, size in zip(scene.courses, scene.sizes, strict=True)]
    spots = shapely.line_interpolate_point(shapely.linestrings(bodies)[:, None], _PROBES, normalized=True)
    unscored = shapely.union_all([polygons.repair(zone) for zone in page.unscored])
    owners = np.where(shapely.intersects(unscored, spots).mean(1) > 0.3, UNSURE, FALSE if page.whole else UNSURE)
    if not page.lines:
        return owners
    shapes = np.array([polygons.repair(outline) for outline in page.outlines])
    at, line = shapely.STRtree(shapes).query(spots.ravel(), "within")
    votes = np.zeros((len(spots), len(shapes)))
    np.add.at(votes, (at // len(_PROBES), line), 1)
    inside = np.bincount(np.unique(at) // len(_PROBES), minlength=len(spots))
    # A gloss may lie within the outline of its line; then the size of the writing tells them apart.
    likeness = np.exp(-np.log(scene.sizes[:, None] / [max(1.0, line.size) for line in page.lines]) ** 2)
    best = (votes * (0.3 + likeness)).argmax(1)
    owners = np.where(inside > 4, best, np.where(inside > 2, UNSURE, owners))
    return np.where(_doubles(scene, owners), FALSE, owners)


def _varied(page: Outlined, dice: Dice) -> Outlined:
    """At a slightly other size and angle, and in other colours."""
    size, zoom = np.array(page.image.shape[1::-1]), dice.uniform(0.7, 1) * np.array([dice.uniform(0.9, 1.1), 1])
    view = (affine.shift(*size * zoom / 2) @ affine.rotation(dice.gauss(0, 1)) @ np.diag([*zoom, 1])
            @ affine.shift(*-size / 2))
    image = cv2.warpAffine(page.image, view[:2], (size * zoom).astype(int).tolist(), borderMode=cv2.BORDER_REPLICATE)
    return replace(page, image=recoloured(image, dice) if image.ndim == 3 else image,
                   lines=[replace(line, curve=affine.apply(view, line.curve), size=line.size * zoom[1])
                          for line in page.lines],
                   outlines=[affine.apply(view, outline) for outline in page.outlines],
                   unscored=[affine.apply(view, zone) for zone in page.unscored if len(zone)])


def seen(model: Model, page: Outlined, dice: Dice | None = None) -> Labelled:
    """What the image networks make of a page; with `dice`, of a varied copy."""
    page = _varied(page, dice) if dice else page
    gray = to_gray(page.image)
    # The ink only suggests the first scale to try, so a plain threshold will do.
    ink = cv2.adaptiveThreshold(gray, 1, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY_INV, 41, 22).view(bool)
    scene = see(page.image, Pyramid(gray), Pyramid(ink), model).scene
    owners = _owners(scene, page) if len(scene.sizes) else np.zeros(0, int)
    return Labelled(scene, owners, page.lines, page.right_to_left, page.whole, page.name)


def shaken(page: Labelled, dice: Dice) -> Labelled:
    """The scene of a page that is a little different: stretched, less surely seen, and perhaps without some lines.

    Real pages are few enough to be learned by heart, and the page network is too sure of those that it has learned.
    """
    scene, arrays = page.scene, dice.arrays()
    if not len(page.owners):
        return page
    stretch = np.exp(arrays.normal(0, 0.1, 2))
    views = scene.views.copy()
    # Errors of the page network, which hit all lines of a kind alike.
    logits = 2 * np.log(views[:, _KINDS] + 0.02) * dice.uniform(0.45, 1)
    logits += arrays.normal(0, dice.uniform(0, 1.2), (len(KINDS),) * 2)[views[:, _KINDS].argmax(1)]
    odds = np.exp(logits + arrays.normal(0, 0.4, logits.shape))
    views[:, _KINDS] = np.sqrt(odds / odds.sum(1, keepdims=True))
    # On new books it sees more writing where there is none, and less where there is.
    powers = np.exp(arrays.normal(np.where(page.owners == FALSE, -dice.uniform(0, 1), dice.uniform(0, 0.3)), 0.35))
    views[:, :_KINDS.start] **= powers[:, None]
    roles = np.array([page.lines[owner].role if owner >= 0 else None for owner in page.owners])
    dropped = dice.choice(["none", "none", "header", "page-number", "marginalia", "footnote", "catch-word"])
    keep = (roles != dropped) & (arrays.random(len(roles)) > np.where(page.owners < 0, dice.uniform(0, 0.4), 0.01))
    scene = replace(scene, courses=scene.courses[keep] * stretch, traits=scene.traits[keep], views=views[keep],
                    sizes=(scene.sizes * np.exp(arrays.normal(0, 0.04, len(keep))))[keep],
                    rules=scene.rules[arrays.random(len(scene.rules)) > 0.15] * stretch,
                    pictures=scene.pictures * stretch, leaf=scene.leaf * stretch)
    return replace(page, scene=scene, owners=page.owners[keep])
