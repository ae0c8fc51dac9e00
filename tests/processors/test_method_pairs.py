"""Any method of one step works with any of the next."""
from functools import cache
from itertools import cycle, pairwise, product

import PIL.Image
import pytest
from ocrd_validators import PageValidator

import samples
from ocrd_arabline.imaging.images import Scan
from ocrd_arabline.parameters import tool
from ocrd_arabline.processors.chain import process_page
from tests.processors.support import STEPS as ALL_STEPS
from tests.processors.support import assert_baselines, lines, sharpness

STEPS = ALL_STEPS[1:]  # crop has one method
METHODS = [tool(step)["parameters"]["method"]["enum"] for step in STEPS]


def few_chains():
    """Each chain tries four pairs at once."""
    chains = list(product(*METHODS[:2]))
    for before, methods in pairwise(METHODS[1:]):
        turns = {method: cycle(methods) for method in before}
        chains = [(*chain, next(turns[chain[-1]])) for chain in chains]
    return chains


@cache
def skewed():
    return samples.plain(lines=5, size=26, width=520).rotated(3)


def test_the_chains_hold_every_pair():
    for step, methods in enumerate(pairwise(METHODS)):
        assert {chain[step:step + 2] for chain in few_chains()} == set(product(*methods))


@pytest.mark.parametrize("chain", few_chains(), ids=", ".join)
def test_the_chain_gives_every_line_straight(chain):
    settings = {step: {"method": method} for step, method in zip(STEPS, chain, strict=True)}
    result = process_page("page.png", settings, scan=Scan(skewed().gray))
    page = result.pcgts.Page
    assert page.orientation == pytest.approx(-3, abs=1)
    assert_baselines(skewed(), page)
    assert len(result.images) == 1 + len(lines(page))
    assert all(sharpness(PIL.Image.fromarray(image.pixels)) > 0.35 for image in result.images[1:])
    assert PageValidator.validate(ocrd_page=result.pcgts).errors == []
