"""Line images hold the writing and nothing else."""
import cv2
import numpy as np
import pytest

from benchmarks.methods import reading
from ocrd_arabline import api
from ocrd_arabline.dewarp.auto import straighten
from ocrd_arabline.geometry.polygons import rectangle
from ocrd_arabline.geometry.records import Line, Sheet
from ocrd_arabline.imaging.components import components
from samples import Canvas

DARK = (70, 70, 80)


def table(canvas):
    for x in (300, 560):
        canvas.rule((x, 10), (x, 290))
    canvas.rule((20, 108), (780, 108))


def watermark(canvas):
    canvas.line("مكتبة الجامعة", (400, 190), size=130, angle=-15, anchor="middle", weight=2, colour=(185, 180, 175))


GROUNDS = {
    "squared": lambda canvas: canvas.ruling(30, 7, True),
    "dark squares": lambda canvas: canvas.ruling(30, 7, True, DARK),
    "lined": lambda canvas: canvas.ruling(79, 165 - 79 * 2, colour=DARK),
    "table": table,
    "watermark": watermark,
    "show-through": lambda canvas: canvas.show_through(0.35, 44),
}


def written(ground=None, script="vocalised"):
    canvas = Canvas(800, 300)
    if ground:
        GROUNDS[ground](canvas)
    canvas.block(740, 86, 680, 3, size=44, script=script, seed=1)
    return canvas.page()


def middle_line(page):
    return straighten(Sheet(page.gray, api.binarize(page.image)), page.records()[-2], 1)


@pytest.mark.parametrize("ground", GROUNDS)
def test_the_ground_goes_and_every_dot_and_vowel_stays(ground):
    clean, image = middle_line(written()), np.pad(middle_line(written(ground)), 20, "edge")
    left, top = cv2.minMaxLoc(cv2.matchTemplate(image, clean, cv2.TM_SQDIFF))[2]
    image = image[top:top + clean.shape[0], left:left + clean.shape[1]]
    paper = np.median(clean)
    far = cv2.dilate((clean < 0.85 * paper).view(np.uint8), None, iterations=2) == 0
    assert (image[far] < 0.85 * paper).mean() < 0.005
    pieces = components(clean < 128)
    kept = np.bincount(pieces.labels[image < 128], minlength=len(pieces.areas) + 1)[1:]
    assert (kept > 0.5 * pieces.areas)[pieces.areas > 4].all()


def test_a_long_kashida_is_no_rule_even_on_a_pale_one():
    gray = np.full((120, 900), 230, np.uint8)
    gray[64:66] = 170
    gray[62:67, 40:860] = gray[35:67, 40:45] = gray[35:67, 855:860] = 20
    line = Line(rectangle(30, 30, 870, 80), np.array([[30.0, 65], [870, 65]]))
    assert (straighten(Sheet(gray, gray < 128), line, 1) < 200).sum() == pytest.approx((gray < 128).sum(), rel=0.01)


def test_a_word_that_the_binarization_missed_stays():
    gray = np.full((120, 600), 230, np.uint8)
    gray[60:66, 40:200] = gray[60:66, 400:560] = 20
    gray[40:66, 290:296] = 140
    line = Line(rectangle(30, 30, 570, 80), np.array([[30.0, 65], [570, 65]]))
    assert (straighten(Sheet(gray, gray < 128), line, 1) == 140).sum() == 26 * 6


def test_squared_paper_reads_like_plain_paper(tesseract):
    plain, squared = (reading.error_rate([(page.text, reading.read(api.analyze(page.image).line_images, "ara"))])
                      for page in (written(ground, "arabic").noisy(3) for ground in (None, "squared")))
    assert plain < 8 and squared < plain + 4
