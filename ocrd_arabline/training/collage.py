"""Makes new pages of real ones for the page network: ornament moves to other pages, and titles are written on it."""
from collections.abc import Sequence

import cv2
import numpy as np

from ..geometry import affine, polygons
from ..geometry.records import Image
from .page_truth import CORE, FLAGS, KIND, LEAF, PICTURE, UNSURE, Sight, mark_line
from .render.clutter import noise, stars
from .render.plan import Dice

GOLD, BLUE, RED, WHITE, BLACK = (205, 165, 70), (40, 60, 140), (185, 50, 35), (240, 235, 225), (30, 25, 25)
Window = tuple[slice, slice]


def _colour(dice: Dice, *choices: tuple[int, int, int]) -> np.ndarray:
    return (np.array(dice.choice(choices)) + dice.arrays().normal(0, 16, 3)).clip(0, 255)


def _paper(sight: Sight) -> np.ndarray:
    bare = sight.image[::6, ::6][(sight.truth[::6, ::6, FLAGS] & (LEAF | PICTURE)) == LEAF]
    return np.percentile(bare if len(bare) else sight.image.reshape(-1, 3)[::36], 65, axis=0)


def _window(sight: Sight, dice: Dice, width: float, height: float, top: bool = False) -> Window:
    """A place of about this size in pixels, mostly in the middle of the page's width."""
    rows, columns = sight.truth.shape[:2]
    width, height = int(np.clip(width, 4, 0.9 * columns)), int(np.clip(height, 4, 0.7 * rows))
    x = int((columns - width) * np.clip(dice.gauss(0.5, dice.choice([0.04, 0.3])), 0, 1))
    y = int((rows - height) * (dice.uniform(0.03, 0.25) if top else dice.uniform(0.05, 0.95)))
    return np.s_[y:y + height, x:x + width]


def _clear(sight: Sight, window: Window, dice: Dice, margin: int, may_widen: bool = True) -> None:
    """Bare paper over a window and round it, and often over the page's whole width."""
    rows, columns = (slice(max(0, side.start - margin), side.stop + margin) for side in window)
    wider = rows, slice(None) if may_widen and dice.chance(0.6) else columns
    on_leaf = (sight.truth[wider][..., FLAGS] & LEAF) > 0
    sight.image[wider][on_leaf] = _paper(sight)
    sight.truth[wider][on_leaf] = (0, 0, 0, LEAF)
    sight.truth[window] = (0, 0, 0, LEAF)


def _write(image: Image, ink: np.ndarray, colour: np.ndarray) -> None:
    cover = cv2.resize(ink, image.shape[1::-1], interpolation=cv2.INTER_AREA)[..., None] / np.float32(255)
    image[:] = image * (1 - cover) + colour * cover


def _show_through(sight: Sight, dice: Dice) -> None:
    """Let the page's own writing, mirrored, shine through from the back."""
    ink = cv2.morphologyEx(sight.image[..., 1], cv2.MORPH_BLACKHAT, np.ones((7, 7), np.uint8))
    ink *= sight.truth[..., KIND] > 0
    ink = np.roll(ink[:, ::-1], (dice.randint(-90, 90), dice.randint(-30, 30)), (0, 1))
    ink = cv2.GaussianBlur(ink, (0, 0), dice.uniform(0.3, 1)) * ((sight.truth[..., FLAGS] & LEAF) > 0)
    sight.image[:] = sight.image * (1 - ink * np.float32(dice.uniform(0.08, 0.4) / 255))[..., None]


class Collage:
    """Holds the ornament and the writing of some pages, to be pasted onto others."""

    def __init__(self, sights: Sequence[Sight], strips: Sequence[np.ndarray]) -> None:
        self._pictures = [(sight, box) for sight in sights for box in sight.pictures if min(box[2:]) > 12]
        self._weights = [np.sqrt(box[2] * box[3]) for _, box in self._pictures]  # small ones blur when enlarged
        self._strips = [*strips, *(strip for sight in sights for strip in sight.strips)]

    def _cutting(self, dice: Dice, shape: tuple[int, ...]) -> tuple[Image, np.ndarray]:
        """Part of a real picture, with its truth, in this shape."""
        sight, (x, y, width, height) = dice.choices(self._pictures, self._weights)[0]
        zoom = max(shape[1] / width, shape[0] / height, dice.spread(0.5, 1.4))
        across, down = max(1, int(shape[1] / zoom)), max(1, int(shape[0] / zoom))
        x, y = x + dice.randint(0, max(0, width - across)), y + dice.randint(0, max(0, height - down))
        part = np.s_[y:y + down, x:x + across]
        return (cv2.resize(sight.image[part], shape[1::-1], interpolation=cv2.INTER_AREA),
                cv2.resize(sight.truth[part], shape[1::-1], interpolation=cv2.INTER_NEAREST))

    def _picture(self, sight: Sight, dice: Dice) -> None:
        side = np.sqrt(sight.truth[..., KIND].size)
        window = _window(sight, dice, side * dice.uniform(0.15, 0.7), side * dice.spread(0.04, 0.45))
        _clear(sight, window, dice, dice.randint(1, 12))
        sight.image[window], sight.truth[window] = self._cutting(dice, sight.image[window].shape)

    def _panel(self, sight: Sight, window: Window, dice: Dice) -> np.ndarray:
        """Paint a cartouche on real ornament round a window. Returns a colour to write on it."""
        height = window[0].stop - window[0].start
        reach = int(height * dice.uniform(0.05, 0.7)), int(height * dice.uniform(0.1, 2.5))
        outer = tuple(slice(max(0, side.start - far), side.stop + far) for side, far in zip(window, reach, strict=True))
        image, truth = self._cutting(dice, sight.image[outer].shape)
        sight.image[outer], sight.truth[outer] = image, (0, 0, 0, LEAF | PICTURE)
        sight.truth[outer][truth[..., KIND] > 0, FLAGS] |= UNSURE
        ground = _colour(dice, GOLD, GOLD, BLUE, BLUE, RED, BLACK, WHITE)
        panel = sight.image[window]
        mottle = (panel - panel.mean((0, 1))).clip(-40, 40) * dice.uniform(0, 0.4)
        panel[:] = (ground + mottle).clip(0, 255)
        if dice.chance(0.6):  # scrollwork behind the letters
            scrolls = np.abs(noise(dice, dice.uniform(3, 9), panel.shape[:2])) < 0.15
            _write(panel, scrolls * np.uint8(dice.randint(40, 130)), _colour(dice, GOLD, RED, BLUE, BLACK))
        inks = [_colour(dice, ink) for ink in (GOLD, WHITE, WHITE, BLACK, BLUE, RED)]
        return dice.choice([ink for ink in inks if np.abs(ink - ground).max() > 60])

    def _title(self, sight: Sight, dice: Dice) -> None:
        side, strip = np.sqrt(sight.truth[..., KIND].size), dice.choice(self._strips)
        in_panel = dice.chance(0.55) and bool(self._pictures)
        height = side * (dice.spread(0.03, 0.12) if in_panel else dice.spread(0.045, 0.26))
        width = min(height * dice.spread(1.5, 9), 0.75 * side * dice.uniform(0.5, 1))
        strip = strip[:, :int(len(strip) * width / height * dice.uniform(1, 1.7))]
        width = min(width, 1.2 * height * strip.shape[1] / len(strip))
        window = _window(sight, dice, width, height, top=dice.chance(0.6))
        _clear(sight, window, dice, int(height * dice.uniform(0.05, 0.5)))
        colour = self._panel(sight, window, dice) if in_panel else _colour(dice, BLACK, BLACK, BLACK, RED, GOLD, BLUE)
        bold = cv2.dilate(strip, np.ones((dice.randint(1, 3),) * 2, np.uint8))
        if dice.chance(0.3):  # outlined letters
            _write(sight.image[window], cv2.dilate(bold, np.ones((3, 3), np.uint8)), _colour(dice, BLACK))
        _write(sight.image[window], bold, colour)
        rows, columns = window
        sight.truth[window][..., CORE] = 0
        mark_line(sight.truth, polygons.rectangle(columns.start, rows.start, columns.stop, rows.stop), "heading")

    def _stars(self, sight: Sight, dice: Dice) -> None:
        size = np.sqrt(sight.truth[..., KIND].size) * dice.spread(0.008, 0.025)
        row = stars(dice, 32, dice.choice([3, 3, 3, 1, 5, dice.randint(4, 24)]))
        window = _window(sight, dice, size * row.shape[1] / len(row), size)
        _clear(sight, window, dice, int(size * dice.uniform(0.6, 2)))
        _write(sight.image[window], row, _colour(dice, BLACK))

    def _motif(self, dice: Dice) -> np.ndarray:
        """The ink of a printer's flower: a scrap of a picture or of writing, mirrored."""
        if self._pictures and dice.chance(0.4):
            scrap = 255 - self._cutting(dice, (24, dice.randint(12, 30)))[0][..., 1]
            scrap = cv2.threshold(scrap, 0, 255, cv2.THRESH_OTSU)[1]
        else:
            strip = dice.choice(self._strips)
            start = dice.randrange(max(1, strip.shape[1] - len(strip)))
            scrap = strip[:, start:start + dice.randint(len(strip) // 3, len(strip))]
            scrap = np.rot90(scrap, dice.choice([0, 1, 2, 3]))
        scrap = np.hstack([scrap, scrap[:, ::-1]]) if dice.chance(0.6) else scrap
        return np.vstack([scrap, scrap[::-1]]) if dice.chance(0.4) else np.ascontiguousarray(scrap)

    def _flowers(self, sight: Sight, dice: Dice) -> None:
        """Rows of one repeated motif, which from afar look much like lines."""
        side, motif = np.sqrt(sight.truth[..., KIND].size), self._motif(dice)
        size = side * dice.spread(0.014, 0.05)
        count = max(3, int(side * dice.uniform(0.12, 0.8) / size * len(motif) / motif.shape[1]))
        rows = np.tile(motif, (dice.choice([1, 1, 1, 2, 4]), count))
        rows = rows.T if dice.chance(0.2) else rows
        window = _window(sight, dice, *(size / len(motif) * length for length in rows.shape[::-1]))
        _clear(sight, window, dice, int(size * dice.uniform(0.3, 1.5)), may_widen=rows.shape[1] > len(rows))
        _write(sight.image[window], np.ascontiguousarray(rows), _colour(dice, BLACK, BLACK, BLACK, RED, GOLD))
        sight.truth[window][..., FLAGS] |= PICTURE

    def dressed(self, sight: Sight, dice: Dice) -> Sight:
        """A copy of a page, perhaps with a picture, titles or rows of ornaments."""
        sight = Sight(sight.image.copy(), sight.truth.copy())
        if dice.chance(0.3):
            _show_through(sight, dice)
        if self._pictures and dice.chance(0.25):
            self._picture(sight, dice)
        if dice.chance(0.2):
            self._stars(sight, dice)
        if self._strips and dice.chance(0.3):
            self._flowers(sight, dice)
        for _ in range(dice.choice([0, 0, 0, 1, 1, 2]) * bool(self._strips)):
            self._title(sight, dice)
        return sight


def recoloured(image: Image, dice: Dice) -> Image:
    """The page under another light, on other paper or film."""
    mix = np.eye(3)
    if dice.chance(0.15):
        mix = np.full((3, 3), 1 / 3)
    elif dice.chance(0.15):
        mix = mix[dice.sample(range(3), 3)]
    grey = np.full((3, 3), 1 / 3)
    mix = grey + dice.spread(0.6, 1.4) * (mix - grey)
    tint = np.array([1, 0.9, 0.72]) ** dice.choice([0, dice.gauss(0.2, 0.6)]) * dice.arrays().normal(1, 0.03, 3)
    image = cv2.transform(image, tint[:, None] * mix / tint.max())
    floor = dice.choice([0, dice.uniform(0, 110)])
    tones = floor + (255 - floor) * np.linspace(0, 1, 256) ** dice.spread(0.65, 1.6)
    image = cv2.LUT(image, (255 - tones if dice.chance(0.02) else tones).astype(np.uint8))
    return cv2.GaussianBlur(image, (0, 0), dice.uniform(0.4, 0.9)) if dice.chance(0.15) else image


def placed(sight: Sight, dice: Dice, size: tuple[int, int], zoom: float) -> tuple[Image, np.ndarray, float]:
    """The page on a canvas of this size, zoomed and turned by chance; its truth at half that; and the zoom."""
    own = np.array(sight.truth.shape[1::-1])
    zoom *= np.exp(dice.choices([dice.gauss(0, 0.08), dice.uniform(-0.35, 0.55)], [2, 1])[0])
    angle = dice.choices([dice.gauss(0, 1), dice.gauss(0, 12), 90, 180, 270], [20, 2, 0.5, 0.3, 0.5])[0]
    squeeze = np.exp(dice.gauss(0, 0.07)) * dice.choices([1, -1], [4, 1])[0]
    spare = np.abs(own * zoom - size) / 2 + 6
    middle = np.array(size) / 2 + [spare[0] * dice.uniform(-1, 1), spare[1] * dice.choice([-1, 1, dice.uniform(-1, 1)])]
    view = affine.shift(*middle) @ affine.rotation(angle) @ np.diag([zoom * squeeze, zoom, 1]) @ affine.shift(*-own / 2)
    source = cv2.GaussianBlur(sight.image, (0, 0), 0.35 / zoom) if zoom < 0.9 else sight.image
    bed = dice.choice([(dice.choice([0, 40, 128, 255]),) * 3, tuple(sight.image[2, 2].tolist())])
    image = cv2.warpAffine(source, view[:2], size, borderValue=bed)
    halved = (np.diag([0.5, 0.5, 1]) @ affine.shift(-0.5, -0.5) @ view)[:2]
    truth = cv2.warpAffine(sight.truth, halved, (size[0] // 2, size[1] // 2), flags=cv2.INTER_NEAREST)
    return image, truth, zoom
