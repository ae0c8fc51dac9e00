"""Pages with their true ink, for the model of binarize `auto`: real ones spoilt further, and rendered Arabic ones."""
import cv2
import numpy as np

import samples
from ocrd_arabline.binarize.paper import bare_paper
from ocrd_arabline.geometry.records import Image, Mask
from ocrd_arabline.imaging.components import components
from ocrd_arabline.imaging.gray import to_gray

Random = np.random.Generator
Pair = tuple[Image, Mask]
_SIDE = 640
_INKS = [(25, 22, 20), (25, 22, 20), (70, 45, 25), (110, 80, 50), (40, 50, 120)]
_SECOND_INKS = [samples.RED, samples.RED, samples.FADED, (215, 110, 90), (175, 140, 50), (130, 130, 130)]


def _clouds(shape: tuple[int, ...], size: float, random: Random) -> np.ndarray:
    coarse = random.normal(size=[2 + int(side / size) for side in shape[:2]]).astype(np.float32)
    return cv2.resize(coarse, shape[1::-1], interpolation=cv2.INTER_CUBIC)


def _part(page: Pair, random: Random) -> Pair:
    """A piece with writing in it."""
    image, ink = page
    centre = np.divmod(random.choice(np.flatnonzero(ink)), ink.shape[1])
    top, left = np.minimum(np.subtract(centre, _SIDE // 2), np.subtract(ink.shape, _SIDE)).clip(0)
    return image[top:top + _SIDE, left:left + _SIDE].copy(), ink[top:top + _SIDE, left:left + _SIDE].copy()


def _words_in(ink: Mask, rows: np.ndarray) -> np.ndarray:
    """1 on and around the pieces whose centres lie in some rows, and 0 elsewhere."""
    pieces = components(ink)
    chosen = pieces.mask(rows[pieces.centroids[:, 1].astype(int)])
    return (cv2.dilate(chosen.view(np.uint8), None, iterations=3) & ~(ink & ~chosen)).astype(np.float32)


def _lifted(image: np.ndarray, ink: Mask, share: np.ndarray) -> np.ndarray:
    """The image with a share of its writing's darkness taken away."""
    near = cv2.dilate(ink.view(np.uint8), None, iterations=3)
    bare = (1 - near).astype(np.float32)
    paper = np.atleast_3d(cv2.blur(image * bare[..., None], (31, 31))) / (cv2.blur(bare, (31, 31))[..., None] + 1e-4)
    return image + (cv2.blur(near * share, (3, 3)) * (paper.min(2) > 5))[..., None] * (paper - image)


def _tint(image: Image, most: float, random: Random) -> np.ndarray:
    """Factors on the darkness in each channel that turn it brown."""
    return 1 + np.array([-1, 0, 1] if image.ndim == 3 else [0], np.float32) * random.uniform(0, most)


def _behind(back: Pair, shape: tuple[int, ...], random: Random) -> np.ndarray:
    """The mirrored writing of another page as it shows through a leaf, from 0 to about 1."""
    gray = to_gray(back[0])
    dark = (1 - gray / (bare_paper(gray, 12) + np.float32(1))) * cv2.dilate(back[1].view(np.uint8), None)
    dark = np.pad(dark[:, ::-1], [(0, side) for side in shape[:2]], "wrap")[:shape[0], :shape[1]]
    dark = cv2.GaussianBlur(dark * (1 + 0.3 * _clouds(shape, 4, random)), (0, 0), random.uniform(0.6, 2.2))
    dark *= 1 + random.uniform(0, 0.3) * _clouds(shape, 50, random)
    return (dark / max(0.01, np.percentile(dark[::3, ::3], 98))).clip(0, 1.2)


def _book_edge(shape: tuple[int, ...], random: Random) -> tuple[np.ndarray, Mask]:
    """The light on the edges of other leaves and on the bed, along the left side, and where that is."""
    width = random.uniform(20, 110)
    across = (np.arange(shape[1]) + random.uniform(-0.04, 0.04) * np.arange(shape[0])[:, None]
              + 2 * _clouds(shape, 90, random)).clip(0)
    leaves = random.uniform(0.5, 0.95) + random.uniform(0.05, 0.25) * _clouds((1, 2 * shape[1]), 3, random)[0]
    leaves[:int(width * random.uniform(0, 0.7))] = random.uniform(0.05, 0.3)
    light = np.interp(across, np.arange(len(leaves)), leaves) * (1 + 0.08 * _clouds(shape, 6, random))
    return cv2.blur(np.where(across < width, light.clip(0.03, 1), 1), (2, 2)), across < width


def coarse(page: Pair, random: Random) -> Pair:
    """A piece of a page with broad, uneven strokes on a dark and grainy ground, such as papyrus."""
    pixels, ink = _part(page, random)
    zoom = random.uniform(1, 2.2)
    pixels, ink = _part((cv2.resize(pixels, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_CUBIC),
                         cv2.resize(ink * np.uint8(255), None, fx=zoom, fy=zoom) > 127), random)
    image = np.atleast_3d(pixels).astype(np.float32)
    image = _lifted(image, ink, (random.uniform(0.1, 0.5) + 0.12 * _clouds(ink.shape, random.uniform(3, 12), random)))
    contrast = 1 - image[ink].mean() / image[~ink].mean()
    grain = sum(random.uniform(0.02, 0.12) * _clouds(ink.shape, size, random) for size in (1.5, 4, 30))
    image *= (random.uniform(0.3, 0.9) * (1 + contrast * grain))[..., None]
    return image.clip(0, 255).astype(np.uint8).squeeze(), ink


def spoilt(page: Pair, back: Pair, random: Random) -> Pair:
    """A piece of a page with some of: faded or fewer words, `back` showing through, a book's edge, other tones."""
    pixels, ink = _part(page, random)
    image = np.atleast_3d(pixels).astype(np.float32)
    contrast = 1 - image[ink].mean() / image[~ink].mean() if ink.any() else 0.5
    fault = random.choice(["faded", "two inks", "show-through", "outnumbered", "none"], p=[0.15, 0.3, 0.25, 0.2, 0.1])
    rows = np.abs(np.arange(len(ink)) - random.choice(np.nonzero(ink)[0])) > random.uniform(0.08, 0.3) * len(ink)
    if fault == "faded":
        patches = _clouds(ink.shape, random.uniform(80, 300), random)
        image = _lifted(image, ink, (3 * patches).clip(0, 1) * np.float32(random.uniform(0.4, 0.75)))
    elif fault == "two inks":
        pale = _words_in(ink, rows ^ (random.random() < 0.5))
        bare = _lifted(image, ink, pale)
        strokes = np.atleast_3d(cv2.GaussianBlur(image - bare, (0, 0), random.uniform(0.3, 1.1)))
        image = bare + strokes * random.uniform(0.2, 0.6) * _tint(pixels, 0.35, random)
    elif fault == "outnumbered":
        gone = _words_in(ink, rows)
        image, ink = _lifted(image, ink, gone), ink & (gone == 0)
    if fault in ("show-through", "outnumbered"):
        behind = contrast * random.uniform(0.3, 0.75) * _behind(_part(back, random), ink.shape, random)
        image *= 1 - behind[..., None] * _tint(pixels, 0.25, random)
    if random.random() < 0.25 and ink.shape[1] > 300:
        light, edge = _book_edge(ink.shape, random)
        image = np.where(edge[..., None], np.median(image[::8, ::8], (0, 1)), image) * light[..., None]
        ink = ink & ~edge
    image = (image.clip(0) / 255).astype(np.float32)
    image **= random.uniform(0.75, 1.3)
    image *= 255 * random.uniform(0.75, 1.05)
    image += random.uniform(0, 2.5) * random.standard_normal((*ink.shape, 1), np.float32)
    pixels = image.clip(0, 255).astype(np.uint8).squeeze()
    if random.random() < 0.3:
        pixels, ink = pixels.swapaxes(0, 1), ink.T
    pixels = np.ascontiguousarray(pixels)
    return to_gray(pixels) if random.random() < 0.2 else pixels, np.ascontiguousarray(ink)


def rendered(random: Random) -> Pair:
    """Arabic script with dots and vowels, in two inks, with frames and rules, which count as ink, and pale ruling."""
    seed, size = int(random.integers(10_000)), random.uniform(30, 56)
    canvas = samples.Canvas(_SIDE, _SIDE, seed=seed)
    main, second = (tuple(random.choice(inks)) for inks in (_INKS, _SECOND_INKS))
    script = str(random.choice(["vocalised", "vocalised", "arabic", "nastaliq"]))
    canvas.block(590, 110, 540, int(400 / 1.7 / size), size=size, spacing=1.7, script=script, colour=main,
                 weight=random.uniform(0, 0.6), word_colours={int(random.integers(6)): second})
    canvas.line(samples.words(4, script, seed), (590, 560), size=size * random.uniform(0.55, 1.1), script=script,
                anchor="right", colour=second if random.random() < 0.6 else main)
    if random.random() < 0.6:
        canvas.frame(30, 30, 610, 610, int(random.integers(1, 4)), second if random.random() < 0.5 else main)
        canvas.rule((300, 490), (590, 490), 1, main)
        for out in range(4, 4 * int(random.integers(-4, 8)), 4):  # so many fine rules pass for the pen
            canvas.frame(30 - out, 30 - out, 610 + out, 610 + out, 1, second if random.random() < 0.3 else main)
    ink = canvas.page().sheet().ink
    if random.random() < 0.25:
        canvas.ruling(random.uniform(0.6, 1.7) * size, 9, random.random() < 0.7,
                      tuple(np.array([150, 170, 205]) + random.integers(-10, 40)))
    page = canvas.page().stained(random.uniform(0, 0.55), seed)
    image = cv2.GaussianBlur(page.image, (0, 0), random.uniform(0.4, 0.9))
    if random.random() < 0.3:
        mark = cv2.putText(np.zeros(ink.shape, np.uint8), "LIBRARY", (20, 350), cv2.FONT_HERSHEY_SIMPLEX,
                           random.uniform(2, 5), 255, int(random.integers(4, 22)), cv2.LINE_AA)
        mark = cv2.warpAffine(mark, cv2.getRotationMatrix2D((320, 320), random.uniform(0, 60), 1), ink.shape)
        image = (image * (1 - mark[..., None] / 255 * random.uniform(0.1, 0.3))).astype(np.uint8)
    image = cv2.imdecode(cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, int(random.integers(65, 96))])[1], -1)
    return image, cv2.blur(ink * np.uint8(255), (3, 3)) > 110 - 255 * ink.astype(int)
