"""What a PDF page paints: its images with their masks, and its type. The renderer does not tell of masks."""
import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pikepdf

from ..geometry import affine

_SHOW = {"Tj", "TJ", "'", '"'}
_PAINT = {"f", "F", "f*", "B", "B*", "b", "b*", "S", "s"}
_OPERATORS = " ".join(["q Q cm Do BI ID EI gs scn Tf Tm BT Tr c l W W* n", *_SHOW, *_PAINT])
_INVISIBLE = 3, 7
"""Text rendering modes."""
_UNIT_SQUARE = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
_DEEPEST, _MOST_FORMS = 32, 100_000


@dataclass(frozen=True, eq=False)
class Raster:
    """An image or a mask, and where it is painted."""

    size: tuple[int, int]
    matrix: np.ndarray
    """The map from the unit square to the page, in points with y up."""
    stream: Any = None
    """None for an inline image."""

    @property
    def density(self) -> np.ndarray:
        """Pixels to a point, along its rows and along its columns."""
        return np.divide(self.size, np.hypot(*self.matrix[:2, :2]))

    @property
    def area(self) -> float:
        """In square points."""
        return abs(float(np.linalg.det(self.matrix)))

    @property
    def box(self) -> np.ndarray:
        """Its lowest and highest corner."""
        corners = affine.apply(self.matrix, _UNIT_SQUARE)
        return np.array([corners.min(0), corners.max(0)])


@dataclass(eq=False)
class Content:
    """The visible content of a page."""

    box: np.ndarray
    """The lowest and highest corner of what a viewer shows."""
    rasters: list[Raster] = field(default_factory=list)
    type_sizes: list[float] = field(default_factory=list)
    """In points, for each run of text."""
    segments: int = 0
    """The number of painted lines and curves, which may be the outlines of letters."""
    clipped: bool = False

    def share_in(self, box: np.ndarray) -> float:
        """How much of the page lies in a box."""
        return overlap(self.box, box)


def overlap(box: np.ndarray, other: np.ndarray) -> float:
    """The share of a box that lies in another."""
    common = np.minimum(box[1], other[1]) - np.maximum(box[0], other[0])
    return float(common.clip(0).prod() / max(np.prod(box[1] - box[0]), 1e-9))


def read_content(page: pikepdf.Page) -> Content:
    """Follow a page's drawing commands. Raises ValueError if an image that they name is missing."""
    media, crop = (np.sort(np.array(list(box), float).reshape(2, 2), 0) for box in (page.mediabox, page.cropbox))
    reader = _Reader(Content(np.array([np.maximum(media[0], crop[0]), np.minimum(media[1], crop[1])])))
    reader.follow(page.obj, page.obj.get("/Resources", {}), _State(np.eye(3)), ())
    return reader.content


@dataclass(frozen=True, eq=False)
class _State:
    matrix: np.ndarray
    font_size: float = 0
    visible_text: bool = True
    opaque: bool = True


def _matrix(values: Any) -> np.ndarray:
    numbers = [float(value) for value in values or ()]
    return np.vstack([np.reshape(numbers, (3, 2)).T, (0, 0, 1)]) if len(numbers) == 6 else np.eye(3)


def _named(resources: Any, kind: str, operands: Any) -> Any:
    name = operands[-1] if operands else None
    return resources.get(kind, {}).get(name) if isinstance(name, pikepdf.Name) else None


@dataclass(eq=False)
class _Reader:
    content: Content
    forms: int = 0

    def follow(self, stream: Any, resources: Any, state: _State, within: tuple[object, ...]) -> None:
        saved, base, text, path = [], state.matrix, np.eye(3), 0
        for operands, operator in pikepdf.parse_content_stream(stream, _OPERATORS):  # type: ignore[misc]
            match str(operator):
                case "q":
                    saved.append(state)
                case "Q" if saved:
                    state = saved.pop()
                case "cm":
                    state = replace(state, matrix=state.matrix @ _matrix(operands))
                case "BT" | "Tm":
                    text = _matrix(operands)
                case "Tf" if len(operands) == 2:
                    state = replace(state, font_size=abs(float(operands[1])))
                case "Tr" if operands:
                    state = replace(state, visible_text=operands[0] not in _INVISIBLE)
                case name if name in _SHOW and state.visible_text:
                    self.content.type_sizes.append(state.font_size * math.hypot(*(state.matrix @ text)[:2, 1]))
                case "c" | "l":
                    path += 1
                case name if name in _PAINT or name == "n":
                    self.content.segments += path * (name != "n")
                    path = 0
                case "W" | "W*":
                    self.content.clipped = True
                case "INLINE IMAGE":
                    self._add(Raster((operands[0].width, operands[0].height), state.matrix))
                case "Do":
                    self._paint(_named(resources, "/XObject", operands), resources, state, within)
                case "scn" if isinstance(pattern := _named(resources, "/Pattern", operands), pikepdf.Stream):
                    self._form(pattern, resources, _State(base, opaque=False), within)
                case "gs" if isinstance(settings := _named(resources, "/ExtGState", operands), pikepdf.Dictionary):
                    if isinstance(mask := settings.get("/SMask"), pikepdf.Dictionary) and "/G" in mask:
                        state = replace(state, opaque=False)
                        self._form(mask.G, resources, state, within)
                    elif settings.get("/ca", 1) != 1 or settings.get("/BM", "/Normal") != "/Normal":
                        state = replace(state, opaque=False)

    def _paint(self, item: Any, resources: Any, state: _State, within: tuple[object, ...]) -> None:
        if not isinstance(item, pikepdf.Stream):
            raise ValueError("an image of the page is missing")
        if item.get("/Subtype") == "/Form":
            self._form(item, resources, state, within)
        elif item.get("/Subtype") == "/Image":
            layers = [layer for layer in (item, item.get("/Mask"), item.get("/SMask"))
                      if isinstance(layer, pikepdf.Stream)]
            rasters = [Raster((int(layer.Width), int(layer.Height)), state.matrix, layer) for layer in layers]
            solid = state.opaque and not any(item.get(key) is not None and item.get(key) is not False
                                             for key in ("/Mask", "/SMask", "/ImageMask", "/SMaskInData", "/OC"))
            if solid and not self.content.clipped and self.content.share_in(rasters[0].box) > 0.99:
                self.content.type_sizes.clear()  # recognized text is often laid under its scan
                self.content.segments = 0
            for raster in rasters:
                self._add(raster)

    def _form(self, form: Any, resources: Any, state: _State, within: tuple[object, ...]) -> None:
        self.forms += 1
        if form.objgen in within or len(within) > _DEEPEST or self.forms > _MOST_FORMS:
            raise ValueError("the parts of the page are nested without end")
        self.follow(form, form.get("/Resources", resources),
                    replace(state, matrix=state.matrix @ _matrix(form.get("/Matrix"))), (*within, form.objgen))

    def _add(self, raster: Raster) -> None:
        if raster.area > 0 and self.content.share_in(raster.box) > 0:
            self.content.rasters.append(raster)
