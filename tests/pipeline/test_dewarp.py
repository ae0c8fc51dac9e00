"""Straight images of very large writing."""
from dataclasses import replace

import cv2
import numpy as np
import pytest

from ocrd_arabline import dewarp, pipeline
from ocrd_arabline.geometry.polygons import rectangle
from ocrd_arabline.geometry.records import Derived, Page, Region, Sheet
from ocrd_arabline.imaging.images import Scan
from tests.processors.support import small


def test_large_writing_is_straightened_from_a_reduced_sheet_and_looks_the_same(monkeypatch):
    gray = cv2.resize(small(1).gray, None, fx=4, fy=4, interpolation=cv2.INTER_CUBIC)
    line = small(1).records()[0].mapped(lambda points: (4 * points).round())
    line = replace(line, polygon=rectangle(*line.polygon.min(0) - 30, *line.polygon.max(0) + 30))
    whole = (method := dewarp.METHODS.default)(Sheet(gray, gray < 150), line)
    seen = []
    monkeypatch.setattr("ocrd_arabline.dewarp.auto.straighten",
                        lambda sheet, line: seen.append(len(sheet.gray)) or method(sheet, line))
    page = Page(gray.shape[::-1], (Region(line.polygon, (line,)),), images=(Derived(("binarized",), None, gray < 150),))
    [image] = pipeline.dewarp.line_images(pipeline.Pixels(Scan(gray)), page)
    assert seen == [len(gray) // 2]
    assert (image < 150).sum() == pytest.approx((whole < 150).sum(), rel=0.05)
    assert np.corrcoef(cv2.resize(image, (400, 40)).ravel(), cv2.resize(whole, (400, 40)).ravel())[0, 1] > 0.9
