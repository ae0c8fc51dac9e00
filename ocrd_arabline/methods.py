"""The table from a method's name to its function, and the constants that users may set."""
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Flag, auto
from functools import partial
from importlib import import_module
from inspect import signature
from typing import Annotated, Any, get_args


@dataclass(frozen=True)
class Tunable:
    """Marks a method's keyword as a user's parameter: `k: Annotated[float, Tunable("...", 0, 1)] = 0.2`.

    The processor offers it as `<method>_<keyword>`.
    """

    description: str
    minimum: float | None = None
    maximum: float | None = None


AsPublished = Annotated[bool, Tunable("Follow the paper to the letter, without any of our departures from it.")]
"""The type of each published method's keyword `literal`. It overrides the keywords that stand for a departure."""


class Takes(Flag):
    """What a method takes, where that is not the usual: a sheet that is upright and cut to its Border."""

    USUAL = 0
    ANALYSIS = auto()
    """The `Analysis` of the whole scan as it lies, in place of a sheet."""
    WHOLE_SCAN = auto()
    """The scan uncropped, since what lies round the leaf does not mislead it."""
    ANY_SLOPE = auto()
    """Lines that are not level, so that a page need not be resampled for a slight skew."""
    ANY_SIZE = auto()
    """A line on any sheet that shows it well: a reduced one if it is very large, or one in its own colours."""
    BARE_LINES = auto()
    """Lines without a baseline, on which it traces its own."""
    WORDS = auto()
    """The outlines of single words, as well as those of lines."""


@dataclass(frozen=True)
class Methods:
    """The methods of one step. Each is the function `entry` of the module that has its name, loaded on first use."""

    package: str
    entry: str
    names: tuple[str, ...]
    """The first is the default."""
    unusual: Mapping[str, Takes] = field(default_factory=dict)

    @property
    def default(self) -> Callable[..., Any]:
        """The method that is used unless another is chosen, and to work out what a page lacks."""
        return self.function(self.names[0])

    def takes(self, name: str) -> Takes:
        """What a method wants to be given."""
        return self.unusual.get(name, Takes.USUAL)

    def function(self, name: str) -> Callable[..., Any]:
        """The method itself."""
        if name not in self.names:
            raise ValueError(f"unknown method {name!r}: choose one of {', '.join(self.names)}")
        return getattr(import_module(f"{self.package}.{name.replace('-', '_')}"), self.entry)

    def tunables(self, name: str) -> dict[str, tuple[Tunable, Any]]:
        """The method's constants by keyword, each with its default."""
        return {keyword: (mark, parameter.default)
                for keyword, parameter in signature(self.function(name)).parameters.items()
                for mark in get_args(parameter.annotation) if isinstance(mark, Tunable)}

    def configured(self, name: str, **settings: Any) -> Callable[..., Any]:
        """The method with some of its constants set. Unknown and out-of-range settings raise ValueError."""
        known = self.tunables(name)
        for keyword, value in settings.items():
            if keyword not in known:
                raise ValueError(f"method {name!r} has no setting {keyword!r}; it has: {', '.join(known) or 'none'}")
            mark, default = known[keyword]
            if mark.minimum is not None and not value >= mark.minimum:
                raise ValueError(f"{keyword} of method {name!r} must be at least {mark.minimum}, not {value}")
            if mark.maximum is not None and not value <= mark.maximum:
                raise ValueError(f"{keyword} of method {name!r} must be at most {mark.maximum}, not {value}")
            settings[keyword] = type(default)(value)
        return partial(self.function(name), **settings)
