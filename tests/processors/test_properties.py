"""Whatever the image, polygons are valid and inside their parent, and baselines inside their line."""
import cv2
import numpy as np
import shapely
from hypothesis import given
from hypothesis import strategies as st
from ocrd_models.ocrd_page import BorderType, CoordsType, TextLineType, TextRegionType
from ocrd_validators import PageValidator

from ocrd_arabline.imaging.images import as_scan
from ocrd_arabline.page.pagexml import new_page
from ocrd_arabline.parameters import tool
from ocrd_arabline.processors.chain import process_page
from tests.processors.support import STEPS, points, small

SEEDS = st.integers(0, 2**32 - 1)


def any_settings(random):
    settings = {step: {"method": str(random.choice(tool(step)["parameters"]["method"]["enum"]))
                       if random.random() < 0.5 else "auto"} for step in STEPS}
    settings["textline-segment"]["words"] = bool(random.random() < 0.3)
    return settings


def any_image(random):
    """Text that is turned, scaled and cut off at the edges, or noise; either with blots and scratches."""
    size = random.integers(1, 420 if random.random() < 0.85 else 12, 2).tolist()
    if random.random() < 0.8:
        matrix = cv2.getRotationMatrix2D((310, 160), random.uniform(-180, 180) * random.choice([0.03, 1]),
                                         random.uniform(0.4, 1.6))
        matrix[:, 2] += np.array(size) / 2 - (310, 160)
        image = cv2.warpAffine(small().gray, matrix, size, borderMode=cv2.BORDER_WRAP)
    else:
        image = cv2.resize(random.integers(0, 256, random.integers(1, 90, 2), np.uint8), size)
    for _ in range(random.integers(4)):
        stroke = random.integers(0, size, (3, 2), np.int32)
        cv2.polylines(image, [stroke], False, int(random.integers(256)), int(random.integers(1, 20)))
    return image


def any_coords(random, size):
    """Points that may cross themselves or leave the image."""
    corners = random.integers(0, np.array(size) + 30, (random.integers(2, 8), 2))
    return CoordsType(points=" ".join(f"{x},{y}" for x, y in corners))


def assert_readable_baseline(line, slack=0):
    curve = points(line.Baseline)
    assert shapely.Polygon(points(line.Coords)).buffer(slack).covers(shapely.LineString(curve))
    assert np.diff(curve, axis=0).any(1).all() and np.hypot(*(curve[-1] - curve[0])) >= 5


def assert_sound(region, size):
    for element in (*region.TextLine, *(word for line in region.TextLine for word in line.Word)):
        polygon = points(element.Coords)
        assert len(polygon) >= 4 and shapely.Polygon(polygon).is_valid
        assert (polygon >= 0).all() and (polygon < size).all()
    for line in region.TextLine:
        assert shapely.Polygon(points(region.Coords)).buffer(1.5).covers(shapely.Polygon(points(line.Coords)))
        assert len(line.AlternativeImage) == 1
        if line.Baseline:
            assert_readable_baseline(line)


@given(SEEDS)
def test_on_a_bare_page(seed):
    random = np.random.default_rng(seed)
    image = any_image(random)
    pcgts = new_page("page.png", *image.shape[::-1])
    if random.random() < 0.3 and min(image.shape) > 50:
        height, width = image.shape
        pcgts.Page.Border = BorderType(Coords=CoordsType(points=f"9,0 {width - 1},20 {width - 9},{height - 1} 0,40"))
    result = process_page(pcgts, any_settings(random), scan=as_scan(image))
    for region in pcgts.Page.TextRegion:
        assert_sound(region, image.shape[::-1])
    assert all(derived.pixels.size for derived in result.images)
    assert PageValidator.validate(ocrd_page=pcgts, check_baseline=True, check_coords=True).errors == []


@given(SEEDS)
def test_in_any_given_regions_and_lines(seed):
    random = np.random.default_rng(seed)
    image = any_image(random)
    size = image.shape[::-1]
    pcgts = new_page("page.png", *size)
    empty = TextRegionType(id="empty", Coords=any_coords(random, size), orientation=random.choice([None, 0, 30, -90]))
    filled = TextRegionType(id="filled", Coords=any_coords(random, size), TextLine=[
        TextLineType(id=f"l{n}", Coords=any_coords(random, size)) for n in range(3)])
    pcgts.Page.TextRegion = [empty, filled]
    settings = any_settings(random)
    settings["binarize"]["level-of-operation"] = str(random.choice(["page", "region", "line"]))
    settings["deskew"]["level-of-operation"] = str(random.choice(["page", "region"]))
    process_page(pcgts, settings, scan=as_scan(image))
    assert_sound(empty, size)
    assert [line.id for line in filled.TextLine] == ["l0", "l1", "l2"]
    for line in filled.TextLine:
        if line.Baseline:
            assert_readable_baseline(line, slack=1)  # cutting a given outline to the scan rounds it
