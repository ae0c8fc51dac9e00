"""The lines between a table's rows or columns, whether they are drawn or not."""
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..geometry.records import Points

_ONE_RULE = 0.5  # heights; rules that are closer are one double or broken rule, since no text fits between them


@dataclass(frozen=True, eq=False)
class Border:
    """A nearly straight curve, as (along, across) with `along` rising."""

    points: Points
    drawn: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))
    """(n, 2): the stretches where it is a rule."""

    @staticmethod
    def straight(across: float) -> "Border":
        """A border that is not drawn."""
        return Border(np.array([[0.0, across]]))

    @cached_property
    def place(self) -> float:
        """Where it lies, on the whole."""
        return float(self.points[:, 1].mean())

    @property
    def is_rule(self) -> bool:
        """Whether it is drawn anywhere."""
        return len(self.drawn) > 0

    def at(self, along: float) -> float:
        """Where it lies at one point."""
        if len(self.points) == 1:
            return self.place
        return float(np.interp(along, self.points[:, 0], self.points[:, 1]))

    def share(self, start: float, stop: float) -> float:
        """How much of a stretch is drawn."""
        probes = np.linspace(start, stop, 22)[1:-1, None]
        return float(((self.drawn[:, 0] <= probes) & (probes <= self.drawn[:, 1])).any(1).mean())


def borders_of(rules: Sequence[Points]) -> list[Border]:
    """The borders that rules make, in order. The rules are given as (along, across)."""
    groups: list[list[Points]] = []
    if not rules:
        return []
    # Each group is known by where it lies at these probes. The longest rules found the groups.
    probes = np.arange(min(rule[0, 0] for rule in rules), max(rule[-1, 0] for rule in rules) + 1)
    courses = np.zeros((len(rules), len(probes)))
    for rule in sorted(rules, key=lambda rule: rule[0, 0] - rule[-1, 0]):
        own = slice(*np.searchsorted(probes, (rule[0, 0] - 1, rule[-1, 0] + 1)))
        apart = np.abs(courses[:len(groups), own] - np.interp(probes[own], *rule.T)).min(1)
        if not groups or apart.min() >= _ONE_RULE:
            courses[len(groups)] = np.interp(probes, *rule.T)
            groups.append([rule])
        else:
            index = int(apart.argmin())
            groups[index].append(rule)
            courses[index] = np.interp(probes, *_joined(groups[index]).T)
    borders = [Border(_joined(group), np.array([rule[[0, -1], 0] for rule in group])) for group in groups]
    return sorted(borders, key=lambda border: border.place)


def _joined(rules: Sequence[Points]) -> Points:
    """The points of the first rule, and those of each other where it goes on beyond them."""
    points = rules[0]
    for rule in rules[1:]:
        points = np.vstack([rule[rule[:, 0] < points[0, 0]], points, rule[rule[:, 0] > points[-1, 0]]])
    return points


def between(borders: Sequence[Border], along: float, across: float) -> int:
    """How many of the borders lie before a point."""
    return bisect_left(borders, across, key=lambda border: border.at(along))
