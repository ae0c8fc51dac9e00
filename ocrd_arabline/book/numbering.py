"""Give each leaf its number, and say where leaves are missing, doubled or misplaced. Unsure means no number."""
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from .boxes import PAGE_NUMBER
from .sequence import BACKWARDS, FOLIOS, PAGES, Count, Run, fit
from .sketches import Leaf, neighbours

DOUBT = "page numbers: "
"""All doubts of this module start so, and are known by it when the pass is run again."""
_BEYOND = 6  # leaves before the first reading and after the last to which a count may reach
_NEW_START = 5  # numbers that fall back to this or below start anew


@dataclass(frozen=True)
class Number:
    """`position` is the page's number, or twice the folio's and one more for its verso."""

    position: int
    folio: bool = False

    def __str__(self) -> str:
        return f"{self.position // 2}{'rv'[self.position % 2]}" if self.folio else str(self.position)

    @property
    def shown(self) -> int:
        """What the leaf has written on it."""
        return self.position // 2 if self.folio else self.position

    def after(self, leaves: int) -> "Number":
        return Number(self.position + leaves, self.folio)


def parse_first_number(text: str) -> Number:
    """From a page's number such as 12, or a folio's such as 12r or 12v."""
    if not (match := re.fullmatch(r"(\d{1,6})([rvab]?)", text.strip())):
        raise ValueError(f"{text!r} is not a page's number such as 12, nor a folio's such as 12r or 12v")
    return Number(2 * int(match[1]) + (match[2] in "vb"), True) if match[2] else Number(int(match[1]))


def number_leaves(leaves: Sequence[Leaf], first_numbers: Mapping[int, Number]) -> tuple[list[Number | None],
                                                                                       dict[int, str]]:
    """Each leaf's number, and doubts by the leaf at which they show."""
    runs = fit(leaves)
    numbers: list[Number | None] = [None] * len(leaves)
    for run in runs:
        _count(numbers, run.count, range(run.first, run.last + 1))
    for before, after in zip([None, *runs], [*runs, None], strict=True):
        _fill_between(numbers, leaves, before, after)
    backwards = [run.first for run in runs if run.count.kind == BACKWARDS]
    _place_strays(numbers, leaves)
    _override(numbers, first_numbers)
    if backwards and not first_numbers:
        return numbers, {backwards[0]: DOUBT + "they run backwards, so the scans may be in reverse order"}
    return numbers, _doubts(numbers, first_numbers)


def _count(numbers: list[Number | None], count: Count, places: Iterable[int]) -> None:
    for place in places:
        number = Number(count.position(place), count.kind == FOLIOS)
        numbers[place] = number if number.shown > 0 else None


def _shows(leaf: Leaf, value: int | None) -> bool:
    return any(value in reading.values for reading in leaf.readings)


def _has_number(leaf: Leaf) -> bool:
    """Whether something stands where a number would, read or not."""
    return (any(box.role == PAGE_NUMBER for box in leaf.boxes)
            or any(reading.trust > 0.4 and sum(reading.values.values()) > 0.5 for reading in leaf.readings))


def _fill_between(numbers: list[Number | None], leaves: Sequence[Leaf], before: Run | None, after: Run | None) -> None:
    """Count into the leaves between two runs, or between a run and an end of the book."""
    between = range(before.last + 1 if before else 0, after.first if after else len(leaves))
    if before and after and before.count.kind == after.count.kind and not _starts_anew(before, after):
        if before.count.kind == FOLIOS:
            _count(numbers, before.count, between[:1])  # the verso of the last recto
        _skip_plates(numbers, leaves, before, after)
        return
    if before:
        _count(numbers, before.count, _reach(leaves, before.count, before.last, between))
    if after:
        _count(numbers, after.count, _reach(leaves, after.count, after.first, between[::-1]))


def _starts_anew(before: Run, after: Run) -> bool:
    first = after.count.position(after.first) // (2 if after.count.kind == FOLIOS else 1)
    return first <= _NEW_START and before.count.offset - after.count.offset > after.first - before.last + 1


def _skip_plates(numbers: list[Number | None], leaves: Sequence[Leaf], before: Run, after: Run) -> None:
    """If as many leaves lack text or a number as the count leaves out, those are plates and the others pages."""
    between = range(before.last + 1, after.first)
    extra = before.count.offset - after.count.offset
    for is_page in _has_number, lambda leaf: len(leaf.main) > 2:
        pages = [place for place in between if is_page(leaves[place])]
        if before.count.kind == PAGES and len(between) - len(pages) == extra:
            for step, place in enumerate(pages, 1):
                numbers[place] = Number(before.count.position(before.last) + step)
            return


def _reach(leaves: Sequence[Leaf], count: Count, known: int, places: Sequence[int]) -> list[int]:
    """Of the places that lead away from a `known` leaf, those that its count holds for."""
    reached = []
    unnumbered = 0
    for place in places[:_BEYOND]:
        leaf, shown = leaves[place], count.shown(place)
        if not leaf.main or not leaf.is_like(leaves[known]):
            break
        if shown is not None and (clear := leaf.clear_value) and not _shows(leaf, shown) and not _near(clear, shown):
            break
        # A chapter's first page often has no number, but two such leaves in a row are of another part.
        unnumbered += shown is not None and not _has_number(leaf)
        if unnumbered > 1:
            break
        reached.append(place)
    return reached


def _near(read: int, expected: int) -> bool:
    """Whether a first or last digit was overlooked."""
    return str(read) in str(expected)


def _place_strays(numbers: list[Number | None], leaves: Sequence[Leaf]) -> None:
    """Give a leaf the number that it plainly shows, if no other leaf has that one, or if it is its neighbour's too."""
    strays = {place: value for place, leaf in enumerate(leaves) if (value := leaf.clear_value)
              if (number := numbers[place]) is None or not (number.folio or _shows(leaf, number.shown))}
    taken = Counter(number.position for number in numbers if number and not number.folio)
    if not taken:
        return
    # Leaves that have changed places show each other's numbers.
    vacated = {number.position: place for place in strays if (number := numbers[place])}
    for place, value in strays.items():
        if _goes_round(place, strays, vacated):
            numbers[place] = Number(value)
    lowest, highest = min(taken), max(taken)
    for place, value in strays.items():
        if numbers[place] is None:
            beside = {number.position for number in numbers[max(0, place - 2):place + 3] if number}
            is_wanted = (lowest < value < highest and not taken[value]) or value in beside
            if is_wanted and neighbours(leaves, place):
                numbers[place] = Number(value)


def _goes_round(start: int, strays: Mapping[int, int], vacated: Mapping[int, int]) -> bool:
    """Whether going from a leaf to where it belongs, and on from there, leads back to it."""
    place: int | None = start
    for _ in range(8):
        place = vacated.get(strays[place]) if place is not None else None
        if place == start:
            return True
    return False


def _override(numbers: list[Number | None], first_numbers: Mapping[int, Number]) -> None:
    """Count on from each given number. If it is the one that was found, the gaps and plates that follow hold too."""
    starts = sorted(first_numbers)
    for start, stop in zip(starts, [*starts[1:], len(numbers)], strict=False):
        agrees = numbers[start] == first_numbers[start]
        known = max(place for place in range(start, stop) if numbers[place]) if agrees else start
        first = numbers[known] if agrees else first_numbers[start]
        assert first is not None
        numbers[known:stop] = [first.after(step) for step in range(stop - known)]


def _doubts(numbers: Sequence[Number | None], given: Mapping[int, Number]) -> dict[int, str]:
    doubts: dict[int, str] = {}
    for part in _parts(numbers, given):
        present = {number.position for _, number in part}
        seen = set()
        for index, (place, number) in enumerate(part):
            name = f"{'folio' if number.folio else 'page'} {number}"
            last_place, last = part[index - 1] if index else (place, number)
            if number.position in seen:
                doubts[place] = f"{DOUBT}{name} occurs twice"
            elif number.position < last.position:
                doubts[place] = f"{DOUBT}{name} is out of order: it comes after {last}"
            elif lost := _lost(last, number, present, unnumbered=place - last_place - 1):
                doubts[place] = f"{DOUBT}{lost} missing before {name}"
            seen.add(number.position)
    return doubts


def _parts(numbers: Sequence[Number | None], given: Mapping[int, Number]) -> list[list[tuple[int, Number]]]:
    """The numbered leaves, parted where the numbers start anew."""
    numbered = [(place, number) for place, number in enumerate(numbers) if number]
    parts: list[list[tuple[int, Number]]] = []
    for index, (place, number) in enumerate(numbered):
        last = numbered[index - 1][1]
        following = numbered[min(index + 1, len(numbered) - 1)][1]
        falls = number.shown <= _NEW_START and last.position - max(number.position, following.position) > 1
        if not parts or place in given or falls or number.folio != last.folio:
            parts.append([])
        parts[-1].append((place, number))
    return parts


def _lost(last: Number, number: Number, present: set[int], unnumbered: int) -> str:
    """The numbers between two that are nowhere in the book, as the subject of a sentence."""
    absent = [Number(position, number.folio) for position in range(last.position + 1, number.position)
              if position not in present]
    count = len(absent) - unnumbered
    if count <= 0 or not absent:
        return ""
    span = f"{absent[0]} to {absent[-1]}" if len(absent) > 1 else str(absent[0])
    verb = "is" if count == 1 else "are"
    return f"{count} of {span} {verb}" if unnumbered else f"{span} {verb}"
