"""One analysis for a scan, which another process can take up."""
from dataclasses import replace

import numpy as np
import pytest

import samples
from ocrd_arabline.analysis import layout
from ocrd_arabline.analysis.judgement import judge
from ocrd_arabline.analysis.model import load_model
from ocrd_arabline.analysis.network import Network
from ocrd_arabline.analysis.scan import analyse
from ocrd_arabline.analysis.storing import from_arrays, to_arrays
from ocrd_arabline.analysis.transformer import ROLES
from ocrd_arabline.segment.auto import segment


def analysed(page):
    return analyse(page.image, page.sheet(), load_model())


def restored(analysis, arrays):
    return from_arrays(arrays, analysis.image, analysis.sheet, analysis.model)


def facts(regions):
    return [(region.kind, region.confidence, region.polygon.tolist(),
             [(line.confidence, line.polygon.tolist(), line.baseline.tolist()) for line in region.lines])
            for region in regions]


@pytest.fixture(scope="module")
def spread():
    return samples.spread()


@pytest.fixture(scope="module")
def analysis(spread):
    return analysed(spread)


def test_a_stored_analysis_gives_the_same_regions_without_any_network(analysis, monkeypatch):
    arrays = to_arrays(analysis)
    monkeypatch.delattr(Network, "__call__")
    monkeypatch.delattr("ocrd_arabline.analysis.transformer.forward")
    again = restored(analysis, arrays)
    assert facts(segment(again)) == facts(segment(analysis)) != []
    assert np.array_equal(again.fold, analysis.fold) and np.array_equal(again.rules, analysis.rules)


def test_a_stored_analysis_can_be_read_the_other_way(analysis, spread):
    direct = analyse(spread.image, spread.sheet(), load_model(), right_to_left=False)
    assert facts(segment(restored(analysis, to_arrays(analysis)).read_as(False))) == facts(segment(direct))


def test_a_blank_page_can_be_stored():
    blank = analysed(samples.blank())
    again = restored(blank, to_arrays(blank))
    assert (again.tracks, again.fold, again.rules.shape) == ([], None, (0, 2, 2))


@pytest.mark.parametrize("name", ["records", "numbers"])
def test_damaged_arrays_are_refused(analysis, name):
    arrays = to_arrays(analysis)
    with pytest.raises(ValueError, match="damaged"):
        restored(analysis, arrays | {name: arrays[name][:-9]})


@pytest.mark.parametrize("right_to_left", [True, False])
def test_the_fold_lies_between_the_leaves_that_the_network_tells_apart(analysis, spread, monkeypatch, right_to_left):
    def two_leaves(weights, page):
        return replace(judge(weights, page), leaf=1.0 * (page.courses[:, 2, 0] < page.block[::2].mean()))

    monkeypatch.setattr(layout, "judge", two_leaves)
    fold = layout.lay_out(analysis.model.layout_weights, analysis.scene, analysis.pieces, right_to_left).fold
    middle = spread.gray.shape[1] / 2
    left = max(polygon[:, 0].max() for polygon in spread.polygons if polygon[:, 0].mean() < middle)
    right = min(polygon[:, 0].min() for polygon in spread.polygons if polygon[:, 0].mean() > middle)
    assert all(left < x < right for x in fold[:, 0]) and np.ptp(fold[:, 1]) > 0.8 * len(spread.gray)


@pytest.mark.parametrize("chances, role", [
    ({"paragraph": 0.3, "heading": 0.25, "footnote": 0.45}, "paragraph"),
    ({"header": 0.3, "page-number": 0.25, "marginalia": 0.45}, "header"),
    ({"header": 0.2, "page-number": 0.1, "marginalia": 0.4, "paragraph": 0.3}, "marginalia"),
    ({"none": 0.9, "caption": 0.1}, "caption")])
def test_related_roles_vote_together(chances, role):
    assert layout.likeliest_role(np.array([chances.get(name, 0) for name in ROLES])) == role
