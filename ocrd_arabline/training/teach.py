"""Teaches a model one collection from a few corrected pages, without letting it forget the rest."""
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
import torch

from ..analysis.baselines import spacing_of
from ..analysis.model import Model, load_model
from ..analysis.scan import Analysis, analyse
from ..errors import InputError
from ..geometry import curves
from ..geometry.records import Image, Line, Page, Sheet
from ..scoring import roles
from ..scoring.scores import score_layout
from ..segment.auto import segment
from . import layout_net, line_net, page_net, scenes
from .collage import Collage
from .crops import Cropper
from .example import Example
from .fit import Length, fit
from .imagine import imagine
from .labels import with_cells
from .layout_net import tables
from .page_truth import real_sight, rendered_sight
from .render.compose import compose
from .render.paint import on_scanner
from .render.plan import Dice
from .store import rendered_leaf
from .truth import example_of, is_whole, outlined_lines

_ASIDE = 4  # one page in so many
_OWN = 0.65  # the collection's share of each batch; the rest is rendered
_LINES, _PAGE, _LAYOUT = 0.4, 0.25, 0.25  # the networks' shares of the time
_STAGES = 3
_RENDERED, _PLANS, _VIEWS = 8, 200, 2  # for each minute


@dataclass(frozen=True, eq=False)
class Corrected:
    """A scan and its truth, in the same pixels."""

    name: str
    sheet: Sheet
    page: Page
    image: Image | None = None
    """The scan in colour, if it has any."""

    @property
    def scan(self) -> Image:
        """As the page network should see it."""
        return self.sheet.gray if self.image is None else self.image

    @cached_property
    def analysis(self) -> Analysis:
        """By the shipped model."""
        return analyse(self.scan, self.sheet, load_model())

    def outlined(self, right_to_left: bool) -> scenes.Outlined:
        """For the layout network, which needs an outline for each line."""
        page = with_cells(self.page)
        lines: dict[int, list[Line]] = {}
        for region, line in outlined_lines(self.analysis, page):
            lines.setdefault(id(region), []).append(line)
        regions = tuple(replace(region, lines=tuple(lines.get(id(region), ()))) for region in page.regions)
        return scenes.of_page(self.scan, replace(page, regions=regions), self.name, self.whole, right_to_left)

    @cached_property
    def whole(self) -> bool:
        """Whether it seems to label all its writing. Only then do its order, and what it leaves out, count."""
        return self.page.checked or is_whole(self.analysis, self.page)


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


def _score(pages: Sequence[Corrected], model: Model, right_to_left: bool) -> Score:
    missed = false = wrong = moved = 0
    distances = []
    for truth in pages:
        found = Page(truth.page.size, tuple(segment(analyse(truth.scan, truth.sheet, model, right_to_left))))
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
        for track in truth.analysis.tracks if drawn else ():
            spots = shapely.points(track.curve[::6])
            ways = shapely.get_coordinates(shapely.shortest_line(spots, tree.geometries[tree.nearest(spots)]))
            away = (ways[1::2] - ways[::2]) / track.size
            lifts += list(-(away * curves.normals(track.curve)[::6]).sum(1)[np.hypot(*away.T) < 1])
    return float(np.median(lifts)) if lifts else None


def _tune_layout(model: Model, pages: list[scenes.Outlined], minutes: float) -> Model:
    views = 1 + int(min(60 / len(pages), _VIEWS * minutes))
    own = [scenes.seen(model, page, Dice(seed) if seed else None) for page in pages for seed in range(views)]
    others = [imagine(compose(dice), dice) for dice in map(Dice, range(1 + int(min(2000, _PLANS * minutes))))]
    task = layout_net.task(model.layout_weights)
    batches = layout_net.batches([(tables(own), 0.25), (tables(others), 0.75)], 0)
    for _ in fit(task, batches, Length(seconds=60 * minutes * _LAYOUT), 0.001, 1):
        pass
    return replace(model, layout=task.export())


def _tune_page(model: Model, learned: Sequence[Corrected], others: Sequence[Example], minutes: float) -> Model:
    own = [real_sight(truth.scan, truth.page, truth.name, truth.whole) for truth in learned
           if all(len(line.polygon) > 2 for line in truth.page.lines)]
    if not own or not model.page:  # it learns outlines, and bare baselines do not give those
        return model
    task = page_net.task(model.page)
    batches = page_net.batches([(own, _OWN), (list(map(rendered_sight, others)), 1 - _OWN)], Collage(own, []), 0)
    for _ in fit(task, batches, Length(seconds=60 * minutes * _PAGE), 0.001, 1):
        pass
    return replace(model, page=task.export())


def teach(learned: Sequence[Corrected], aside: Sequence[Corrected], minutes: float, right_to_left: bool,
          say: Callable[[str], None]) -> Iterator[Progress]:
    """Models as they come, the first being the shipped one. Fitting takes about so many minutes."""
    def tried(done: float, model: Model) -> Progress:
        return Progress(done, model, _score(aside, model, right_to_left))

    torch.manual_seed(0)
    # oneDNN waits for ever for the threads that OpenMP is not allowed to start.
    if (limit := os.environ.get("OMP_THREAD_LIMIT", "").strip()).isdecimal() and int(limit):
        torch.set_num_threads(min(torch.get_num_threads(), int(limit)))
    yield tried(0, model := load_model())
    if (lift := _lift(learned)) is not None:
        spacing = min(spacing_of(truth.analysis.tracks) for truth in learned)
        yield tried(0, model := replace(model, lift=round(lift, 3), spacing=round(spacing, 3)))
    say(f"Preparing the pages; all writing seems labelled on {sum(truth.whole for truth in learned)} of them")
    examples = [example_of(replace(truth.analysis, model=model), truth.page, truth.name, truth.whole, right_to_left)
                for truth in learned]
    if not any(example.lines for example in examples):
        raise InputError(f"no line of {learned[0].name} or the other pages lies on writing; "
                         "do the files belong to these scans?")
    others = [on_scanner(rendered_leaf(seed), Dice(seed)) for seed in range(1 + int(min(200, _RENDERED * minutes)))]
    task = line_net.task(model.lines)
    batches = line_net.batches([(list(map(Cropper, examples)), _OWN), (list(map(Cropper, others)), 1 - _OWN)], 0)
    for stage in fit(task, batches, Length(seconds=60 * minutes * _LINES), 0.0006, _STAGES):
        yield tried(_LINES * stage.done, model := replace(model, lines=task.export()))
    model = _tune_page(model, learned, others, minutes)
    yield tried(1, _tune_layout(model, [truth.outlined(right_to_left) for truth in learned], minutes))
