"""The renderer of whole pages, and the truth that comes with them."""
import numpy as np
import pytest

from ocrd_arabline.training import crops
from ocrd_arabline.training.imagine import imagine
from ocrd_arabline.training.render import words
from ocrd_arabline.training.render.compose import MANUSCRIPT, PRINT, compose
from ocrd_arabline.training.render.paint import on_scanner, paint
from ocrd_arabline.training.render.plan import Dice


def test_plans_have_every_role_and_structure_on_the_page():
    plans = [compose(Dice(seed)) for seed in range(200)]
    items = [(plan, item) for plan in plans for item in plan.items]
    assert {item.role for _, item in items} == {"paragraph", "heading", "header", "footer", "page-number", "footnote",
                                                "marginalia", "catch-word", "caption", "gloss"}
    assert {item.structure for _, item in items} == {None, "verse", "table"}
    assert {(plan.printed, plan.spread) for plan in plans} == {(a, b) for a in (True, False) for b in (True, False)}
    assert all(np.isfinite(item.curve).all() and len(item.curve) > 1 for _, item in items)


@pytest.mark.parametrize("kind, printed", [*((kind, True) for kind in PRINT), *((kind, False) for kind in MANUSCRIPT)])
def test_each_kind_of_page_has_its_ink_on_its_baselines(kind, printed):
    dice = Dice(3)
    page = on_scanner(paint(compose(dice, kind, printed, spread=False), dice), dice)
    assert page.gray.shape == page.owner.shape == page.kinds.shape
    assert page.lines or kind in ("blank", "plate")
    for number, line in enumerate(page.lines[:5], 1):
        ink = np.argwhere(page.owner == number)[:, ::-1]
        assert np.median(np.linalg.norm(ink[:, None] - line.curve, axis=2).min(1)) < line.size


def test_a_seed_gives_the_same_page():
    first, second = (paint(compose(dice), dice).gray for dice in (Dice(5), Dice(5)))
    assert np.array_equal(first, second)


def test_words_have_the_letters_of_each_language():
    dice = Dice(0)
    text = "".join(words._spell(dice, "Amiri-Regular", "plain") for _ in range(3000))
    assert set("پچژگڭٹڈےټځښ") <= set(text)


def test_a_crop_has_heat_where_its_writing_points():
    dice = Dice(1)
    cropper = crops.Cropper(paint(compose(dice, "prose", True), dice))
    for _ in range(5):
        image, truth = cropper.crop(dice)
        y, x = np.nonzero(truth[crops.TEXT] * truth[crops.NEAR])
        home = np.array([y, x]) + truth[[crops.HOME_Y, crops.HOME_X]][:, y, x] * 5 * np.exp(truth[crops.SIZE, y, x])
        assert image.shape == (1, crops.SIDE, crops.SIDE)
        assert np.median(truth[crops.HEAT][tuple(home.round().astype(int).clip(0, crops.CELLS - 1))]) > 0.8


def test_an_imagined_scene_has_nearly_every_line():
    dice = Dice(2)
    labelled = imagine(compose(dice, "prose", True), dice)
    assert len(set(labelled.owners[labelled.owners >= 0])) > 0.9 * len(labelled.lines) > 0
