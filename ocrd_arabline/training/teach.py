"""Teaches a model one collection from a few corrected pages, without letting it forget the rest."""
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import shapely
import torch

from .. import pipeline, segment
from ..analysis.baselines import spacing_of
from ..analysis.layout import find_tracks
from ..analysis.model import Model, load_model, save_model
from ..errors import InputError
from ..geometry import curves
from ..geometry.records import Page, Sheet
from ..imaging.frames import View
from ..scoring import roles
from ..scoring.scores import score_layout
from . import layout_net, line_net
from .crops import Cropper
from .example import Example
from .fit import fit
from .imagine import imagine
from .layout_net import tables
from .render.compose import compose
from .render.paint import on_scanner
from .render.plan import Dice
from .scenes import seen
from .store import rendered_leaf
from .truth import example_of, is_whole, with_cells

_ASIDE = 4  # one page in so many
_OWN = 0.65  # the collection's share of each batch; the rest is rendered
_LINES = 0.55  # the line network's share of the time
_STAGES = 3
_RENDERED, _PLANS, _VIEWS = 8, 200, 2  # for each minute


@dataclass(frozen=True, eq=False)
class Corrected:
    """A scan and its truth, in the same pixels."""

    name: str
    sheet: Sheet
    page: Page

    @cached_property
    def whole(self) -> bool:
        """Whether it seems to label all its writing. Only then do its order, and what it leaves out, count."""
        return is_whole(self.sheet, self.page)


@dataclass(frozen=True)
class Score:
    """How a model does on the pages kept aside."""

    lines: int
    missed: int
    false: int
    roles: int
    """Lines with the wrong role."""
    moved: int
    """Lines out of order."""
    distance: float | None
    """Between true and found baselines, in % of the line spacing."""

    @property
    def cost(self) -> float:
        """Errors in 100 lines, where baselines that are 1% off count as one."""
        errors = self.missed + self.false + self.roles + self.moved
        return 100 * errors / max(1, self.lines) + (self.distance or 0)


@dataclass(frozen=True)
class Progress:
    """A model that has been tried, and how far the training is, from 0 to 1."""

    done: float
    model: Model
    score: Score


def set_aside(pages: Sequence[Corrected]) -> tuple[list[Corrected], list[Corrected]]:
    """The pages to learn from, and those to measure on: at least one, and never the fullest."""
    ranked = sorted(pages, key=lambda page: len(page.page.lines))
    aside = ranked[:-1][::-1][::_ASIDE][:max(1, len(pages) // _ASIDE)]
    return [page for page in pages if page not in aside], aside


def _found(sheet: Sheet, right_to_left: bool) -> Page:
    page = Page(sheet.gray.shape[1::-1])
    return replace(page, regions=tuple(pipeline.find_regions(View.of(sheet), segment.METHODS.function("auto"), page,
                                                             right_to_left)))


def _score(pages: Sequence[Corrected], model: Path, right_to_left: bool) -> Score:
    missed = false = wrong = moved = 0
    distances = []
    for truth in pages:
        found = _found(Sheet(truth.sheet.gray, truth.sheet.ink, model=model), right_to_left)
        tally = score_layout(with_cells(truth.page), found, None, truth.whole)
        if not tally.matched + tally.missed:  # the truth has only outlines
            pairs = roles.counterparts(truth.page.lines, found.lines)
            tally.missed = tally.lines - len(set(pairs.values()))
            on_truth = len(roles.counterparts(found.lines, truth.page.lines))
            tally.false = len(found.lines) - on_truth if truth.whole else on_truth - len(set(pairs.values()))
        missed, false, wrong = missed + tally.missed, false + max(0, tally.false), wrong + tally.role.count(False)
        moved += tally.moved * truth.whole
        distances += tally.distance
    return Score(sum(len(truth.page.lines) for truth in pages), missed, false, wrong, moved,
                 100 * float(np.mean(distances)) if distances else None)


def _lift(pages: Sequence[Corrected]) -> float | None:
    """How many alefs above the network's tracks these pages' baselines are drawn."""
    lifts = []
    for truth in pages:
        drawn = [shapely.LineString(line.baseline) for line in truth.page.lines if line.baseline is not None]
        tree = shapely.STRtree(drawn)
        for track in find_tracks(truth.sheet) if drawn else ():
            spots = shapely.points(track.curve[::6])
            ways = shapely.get_coordinates(shapely.shortest_line(spots, tree.geometries[tree.nearest(spots)]))
            away = (ways[1::2] - ways[::2]) / track.size
            lifts += list(-(away * curves.normals(track.curve)[::6]).sum(1)[np.hypot(*away.T) < 1])
    return float(np.median(lifts)) if lifts else None


def _tune_layout(model: Model, examples: list[Example], minutes: float) -> Model:
    own = [seen(model, example, Dice(n) if n else None)
           for example in examples for n in range(1 + int(min(60 / len(examples), _VIEWS * minutes)))]
    others = [imagine(compose(dice), dice) for dice in map(Dice, range(1 + int(min(2000, _PLANS * minutes))))]
    task = layout_net.task(model.layout_weights)
    for _ in fit(task, layout_net.batches([(tables(own), 0.25), (tables(others), 0.75)], 0),
                 60 * minutes * (1 - _LINES) * 0.7, 0.001, 1):
        pass
    return replace(model, layout=task.export())


def teach(learned: Sequence[Corrected], aside: Sequence[Corrected], minutes: float, right_to_left: bool,
          say: Callable[[str], None]) -> Iterator[Progress]:
    """Models as they come, the first being the shipped one. Fitting takes about so many minutes."""
    torch.manual_seed(0)
    with tempfile.TemporaryDirectory() as folder:
        def stored(model: Model) -> Path:
            save_model(model, path := Path(folder, model.digest))
            return path

        def tried(done: float, model: Model) -> Progress:
            return Progress(done, model, _score(aside, stored(model), right_to_left))

        yield tried(0, model := load_model())
        if (lift := _lift(learned)) is not None:
            spacing = min(spacing_of(find_tracks(truth.sheet)) for truth in learned)
            yield tried(0, model := replace(model, lift=round(lift, 3), spacing=round(spacing, 3)))
        say(f"Preparing the pages; {sum(truth.whole for truth in learned)} of them seem(s) to label all writing")
        examples = [example_of(Sheet(truth.sheet.gray, truth.sheet.ink, model=stored(model)), truth.page, truth.name,
                               truth.whole, right_to_left) for truth in learned]
        if not any(example.lines for example in examples):
            raise InputError(f"no line of {learned[0].name} or the other pages lies on writing; "
                             "do the files belong to these scans?")
        others = [Cropper(on_scanner(rendered_leaf(seed), Dice(seed)))
                  for seed in range(1 + int(min(200, _RENDERED * minutes)))]
        task = line_net.task(model.lines)
        batches = line_net.batches([([Cropper(example) for example in examples], _OWN), (others, 1 - _OWN)], 0)
        for stage in fit(task, batches, 60 * minutes * _LINES, 0.0006, _STAGES):
            yield tried(_LINES * stage.done, model := replace(model, lines=task.export()))
        yield tried(1, _tune_layout(model, examples, minutes))
