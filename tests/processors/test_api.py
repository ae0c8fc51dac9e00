"""The Python interface on arrays."""
import re
from pathlib import Path

import numpy as np
import PIL.Image
import pytest

from ocrd_arabline import api
from samples.measures import ink_f_measure, match_baselines, match_polygons
from tests.processors.support import lines, points, sharpness, small

ROOT = Path(__file__).parents[2]


def test_analyze_gives_what_the_processors_give(book):
    sample = small().bent().rotated(4)
    page, stored = api.analyze(sample.image), book.add(sample).run()
    assert (page.angle, page.confidence) == (stored.orientation, stored.conf)
    assert match_baselines(sample, [line.baseline for line in page.lines]) == [0, 1, 2, 3]
    assert page.ink.shape == sample.ink.shape and ink_f_measure(sample.ink, page.ink) > 0.75
    for line, image, element in zip(page.lines, page.line_images, lines(stored), strict=True):
        assert np.array_equal(line.polygon, points(element.Coords)) and line.confidence == element.Coords.conf
        assert np.array_equal(line.baseline, points(element.Baseline))
        assert np.array_equal(image, book.picture(element))


def test_a_flat_page_maps_points_both_ways():
    image = small().rotated(6).image
    page = api.analyze(image)
    flat = api.flatten(image, page, tones="gray")
    level = flat.to_flat(page.lines[0].baseline)
    assert np.ptp(level[:, 1]) < 6 and np.abs(flat.to_scan(level) - page.lines[0].baseline).max() < 1
    assert np.array_equal(api.flatten(image, tones="gray").image, flat.image)


def test_bound_pages_are_numbered_and_keep_the_images_of_their_lines():
    page = api.analyze(small().image)
    bound = api.bind([page] * 3, {1: "7"})
    assert [each.label for each in bound[1:]] == ["7", "8"]
    images = dict(zip((line.id for line in page.lines), page.line_images, strict=True))
    assert all(image is images[line.id] for line, image in zip(bound[2].lines, bound[2].line_images, strict=True))


def test_a_blank_page():
    blank = np.full((200, 200), 230, np.uint8)
    page = api.analyze(blank)
    assert (page.lines, page.line_images, page.angle, page.confidence, page.ink.any()) == ((), (), None, None, False)
    assert api.find_regions(blank) == api.find_baselines(blank, []) == api.straighten(blank, []) == []


def test_step_by_step():
    sample = small().bent()
    image = sample.image.copy()
    found = [line for region in api.find_regions(image) for line in region.lines]
    assert match_polygons(sample, [line.polygon for line in found]) == [0, 1, 2, 3]
    baselines = api.find_baselines(image, [line.polygon for line in found], "painting", degree=5)
    assert match_baselines(sample, baselines) == [0, 1, 2, 3]
    assert [sharpness(PIL.Image.fromarray(line)) > 0.45 for line in api.straighten(image, found)] == [True] * 4
    assert api.find_angle(small().rotated(5).image, "lower-edge") == pytest.approx(-5, abs=0.5)
    assert np.array_equal(image, sample.image)


@pytest.mark.parametrize("convert", [
    pytest.param(lambda gray: gray[..., None], id="one channel"),
    pytest.param(lambda gray: np.dstack([gray] * 3 + [np.full_like(gray, 255)]), id="RGBA"),
    pytest.param(lambda gray: gray / 255, id="float"),
    pytest.param(lambda gray: gray.astype(np.uint16) * 257, id="16 bits"),
    pytest.param(lambda gray: (gray.astype(np.uint16) * 257).astype(">u2"), id="big-endian"),
    pytest.param(lambda gray: gray.astype(int), id="int"),
    pytest.param(np.asfortranarray, id="column-major"),
    pytest.param(np.invert, id="negative"),
    pytest.param(PIL.Image.fromarray, id="Pillow"),
])
def test_any_kind_of_array(convert):
    assert np.array_equal(api.binarize(convert(small().gray)), api.binarize(small().gray))


def test_a_mask_of_ink_is_an_image_too():
    assert np.array_equal(api.binarize(small().ink), small().ink)


@pytest.mark.parametrize("call, message", [
    (lambda image: api.analyze(image[0]), "shape"),
    (lambda image: api.analyze(image[:0]), "shape"),
    (lambda image: api.analyze("page.png"), "array of numbers"),
    (lambda image: api.binarize(image, "best"), "choose one of auto"),
    (lambda image: api.binarize(image, "sauvola", k=2), "at most 1"),
    (lambda image: api.binarize(image, "otsu", k=0.2), "no setting 'k'"),
    (lambda image: api.find_baselines(image, [[(0, 0), (5, 5), (9, 9)]]), "encloses nothing"),
    (lambda image: api.straighten(image, [api.Line(small().polygons[0], np.ones((2, 2)))]), "two different points"),
    (lambda image: api.read_image("gone.png"), "gone.png: No such file"),
])
def test_wrong_input(call, message):
    with pytest.raises(ValueError, match=message):
        call(small().gray)


def test_the_manual_lists_every_name_and_its_examples_run(tmp_path, monkeypatch):
    manual = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [name for name in api.__all__ if f"`{name}" not in manual] == []
    (tmp_path / "samples").symlink_to(ROOT / "samples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in re.findall(r"```python\n(.*?)```", manual, re.DOTALL):
        exec(example, names)
    assert len(list(tmp_path.glob("line*.png"))) == len(names["page"].lines) > 5
