"""What each network is shown while it learns, and what it is measured on."""
import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from ..analysis.model import Model, load_model
from ..analysis.scan import analyse
from ..binarize.auto import binarize
from ..geometry.records import Sheet
from ..imaging.gray import to_gray
from . import layout_net, leaf_net, line_net, page_net, scenes
from .collage import Collage
from .corpus import RealPage, pools
from .crops import Cropper
from .example import Example
from .fit import Batch, Task
from .imagine import imagine
from .layout_net import Table, tables
from .page_truth import Sight, real_sight, rendered_sight
from .render.compose import compose
from .render.paint import on_scanner
from .render.plan import Dice
from .render.scribe import title_strip
from .store import kept, rendered_leaves
from .truth import example_of, with_main_text

Lesson = tuple[Task, Iterator[Batch], Iterator[Batch]]
"""A network, the batches to learn from, and those to validate on."""
_PLANS_AT_ONCE = 1000


@dataclass(frozen=True)
class Material:
    """What there is to learn from."""

    real: Sequence[RealPage]
    aside: Sequence[RealPage]
    work: Path
    rendered: int
    """How many pages to render."""
    plans: int
    """How many pages without pixels, for the layout network."""
    seed: int

    def scans(self, first: int = 0, share: float = 1) -> list[Example]:
        """Rendered pages, each on a scanner."""
        seeds = range(first, first + max(1, int(share * self.rendered)))
        return list(map(on_scanner, rendered_leaves(self.work, seeds), map(Dice, seeds)))

    def example(self, page: RealPage) -> Example:
        """A real page for the line and leaf networks."""
        return page.prepared(self.work / "examples", _example)


def _example(page: RealPage) -> Example:
    """The shipped weights tell the size of its writing, and the baselines that its truth lacks."""
    image, truth = page.read()
    analysis = analyse(image, Sheet(to_gray(image), binarize(image)), load_model())
    truth = with_main_text(analysis, truth) if page.folder.labels == "notes" else truth
    return example_of(analysis, truth, page.name, page.whole, page.folder.right_to_left)


def _page(model: Model, material: Material) -> Lesson:
    def sights(page: RealPage) -> list[Sight]:
        return [page.prepared(material.work / "sights", lambda page: real_sight(*page.read(), page.name, page.whole))]

    real = pools(material.real, sights, 0.8)
    strips = [title_strip(Dice(seed)) for seed in range(material.rendered)]
    collage = Collage([sight for pool, _ in real for sight in pool], strips)
    learning = page_net.batches([*real, (list(map(rendered_sight, material.scans())), 0.2)], collage, material.seed)
    return (page_net.task(model.page, list(islice(learning, 4))), learning,
            page_net.batches(pools(material.aside, sights, 1), None, 0))


def _lines(model: Model, material: Material) -> Lesson:
    def croppers(page: RealPage) -> list[Cropper]:
        return [Cropper(material.example(page))]

    mixed = [(list(map(Cropper, material.scans())), 0.56), *pools(material.real, croppers, 0.44)]
    return (line_net.task(model.lines), line_net.batches(mixed, material.seed),
            line_net.batches(pools(material.aside, croppers, 1), 0))


def _leaf(model: Model, material: Material) -> Lesson:
    def thumbnails(page: RealPage) -> list[leaf_net.Thumbnail]:
        return leaf_net.thumbnails(material.example(page)) if page.whole else []

    def as_scanned(page: RealPage) -> list[leaf_net.Thumbnail]:
        return [thumbnail for thumbnail in thumbnails(page) if not thumbnail.is_bare]

    leaves = rendered_leaves(material.work, range(material.rendered))
    mixed = [([thumbnail for leaf in leaves for thumbnail in leaf_net.thumbnails(leaf)], 0.5),
             *pools(material.real, thumbnails, 0.5)]
    return (leaf_net.task(model.leaf), leaf_net.batches(mixed, material.seed),
            leaf_net.batches(pools(material.aside, as_scanned, 1), 0))


def _imagined(start: int) -> list[Table]:
    seeds = range(10**6 + start, 10**6 + start + _PLANS_AT_ONCE)
    return tables(imagine(compose(dice), dice) for dice in map(Dice, seeds))


def _layout(model: Model, material: Material) -> Lesson:
    folder = material.work / "scenes" / hashlib.sha256(model.lines + model.leaf + model.page).hexdigest()[:12]

    def seen(page: RealPage) -> scenes.Labelled:
        outlined = scenes.of_page(*page.read(), page.name, page.whole, page.folder.right_to_left)
        return scenes.with_marks_as_false(scenes.seen(model, outlined))

    def as_it_is(page: RealPage) -> list[Table]:
        return tables([page.prepared(folder, seen)])

    def varied(page: RealPage) -> list[Table]:
        scene = page.prepared(folder, seen)
        return tables([scene, *(scenes.shaken(scene, Dice(seed)) for seed in range(12))])

    # Pages that the image networks have not learned, so that they make their usual errors.
    rendered = kept(folder / f"rendered-{material.rendered}.pickle", lambda: [
        scenes.seen(model, scenes.of_example(scan)) for scan in material.scans(material.rendered, 0.4)])
    imagined = [table for start in range(0, material.plans, _PLANS_AT_ONCE)
                for table in kept(material.work / "imagined" / f"{start}.pickle", partial(_imagined, start))]
    made = tables(shaken for scene in rendered for shaken in (scene, scenes.shaken(scene, Dice(0))))
    mixed = [(imagined, 0.76), (made, 0.07), *pools(material.real, varied, 0.17)]
    return (layout_net.task(model.layout_weights if model.layout else {}), layout_net.batches(mixed, material.seed),
            layout_net.batches(pools(material.aside, as_it_is, 1), 0))


@dataclass(frozen=True)
class Course:
    """How a network is trained from nothing."""

    lesson: Callable[[Model, Material], Lesson]
    steps: int
    rate: float


COURSES = {"leaf": Course(_leaf, 8000, 0.006), "page": Course(_page, 4000, 0.003),
           "lines": Course(_lines, 30000, 0.0015), "layout": Course(_layout, 30000, 0.005)}
"""In the order of training. The layout network goes last, since it learns the errors of the others."""
