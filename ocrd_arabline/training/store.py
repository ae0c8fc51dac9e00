"""Keeps examples in a work folder, since making them takes longer than reading them."""
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from .example import Example
from .render.compose import compose
from .render.paint import paint
from .render.plan import Dice

T = TypeVar("T")


def kept(path: Path, make: Callable[[], T]) -> T:
    """What `make` returns, from the file if it was made before. Only for folders that training itself wrote."""
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".part").write_bytes(pickle.dumps(make()))
        path.with_suffix(".part").replace(path)
    return pickle.loads(path.read_bytes())


def rendered_leaf(seed: int) -> Example:
    """The bare leaf of a page of any kind."""
    dice = Dice(seed)
    return paint(compose(dice), dice)


def rendered_leaves(work: Path, seeds: range) -> list[Example]:
    """So many of them, rendered once."""
    return [kept(work / "rendered" / f"{seed}.pickle", lambda seed=seed: rendered_leaf(seed))  # type: ignore[misc]
            for seed in seeds]
