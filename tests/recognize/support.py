"""Reading rendered pages along their true lines, and scoring where the words were put."""
import unicodedata

import cv2
import numpy as np

from ocrd_arabline.geometry.records import Page, Region
from ocrd_arabline.imaging.images import Scan
from ocrd_arabline.recognize import read_page


def record(sample):
    whole = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * np.subtract(sample.ink.shape[::-1], 1)
    return Page(sample.ink.shape[::-1], (Region(whole, tuple(sample.records())),), angle=sample.orientation)


def read(sample, model, **dewarp):
    return read_page(record(sample), Scan(sample.image), sample.ink, model, dewarp)


def bare(text):
    return "".join(sign for sign in text if unicodedata.category(sign)[0] in "LN")


def inside(polygon, shape):
    return cv2.fillPoly(np.zeros(shape, np.uint8), [polygon.round().astype(np.int32)], 1) > 0


def coverages(sample, words):
    """For each word that was read right, the share of its ink in its outline. `words` are (text, outline)."""
    shares = []
    for number, line in enumerate(sample.lines):
        own = sample.own_ink(number)
        near = [(bare(text), outline) for text, outline in words
                if cv2.pointPolygonTest(line.polygon.astype(np.float32), outline.mean(0).tolist(), True) > -3]
        for word in line.words:
            same = [outline for text, outline in near if text and text == bare(word.text)]
            # Of a word that a line has twice, both must have been read, or it is unknown which one was.
            if same and len(same) >= sum(bare(other.text) == bare(word.text) for other in line.words):
                ink = own & inside(word.polygon, own.shape)
                shares.append(max(inside(outline, own.shape)[ink].mean() for outline in same))
    return np.array(shares)
