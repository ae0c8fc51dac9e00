"""What stands round the main text: running heads, page numbers, footnotes, catchwords, line numbers and frames."""
from dataclasses import replace

import numpy as np

from .flow import Flow
from .plan import BODY, DISPLAY, NOTE, Item, Mark, stretch


def _page_number(row: Flow, how: str) -> None:
    dice = row.dice
    size, bracketed = dice.uniform(0.7, 1.15), dice.chance(0.4 if how == "centre" else 0.12)
    width = size * (0.55 * dice.randint(1, 3) + bracketed * dice.uniform(1.2, 3.5))
    inset = dice.choice([0, 0, dice.uniform(-2, 4)])
    replace(row, left=row.left + inset, right=row.right - inset).align(
        width, how, size=size, role="page-number", form="bracketed" if bracketed else "number", opens=True)
    if how == "centre" and not bracketed and dice.chance(0.15):  # in a cartouche
        turns, half = np.linspace(0, 2 * np.pi, 25), width / 2 + dice.uniform(0.8, 2.2)
        oval = np.column_stack([half * np.cos(turns), dice.uniform(1, 1.4) * np.sin(turns)])
        row.plan.marks.append(Mark("rule", oval + (row.middle, row.y - 0.4), dice.uniform(0.6, 1.5)))
        width = 2 * half
    if how == "centre" and dice.chance(0.1):  # between two rules
        for left, right in ((row.left, row.middle - width / 2 - 1.5), (row.middle + width / 2 + 1.5, row.right)):
            row.plan.rule(left, row.y - 0.4, right, row.y - 0.4, dice.pick(rule=1, double=1))
    elif how == "centre" and dice.chance(0.35 if row.plan.latin else 0.1):
        reach = dice.choice([dice.uniform(1.5, 4), dice.uniform(0.1, 0.4) * row.width])
        for left in (row.middle - width / 2 - 0.7 - reach, row.middle + width / 2 + 0.7):
            row.plan.picture("ornament", left, row.y - 1.2, left + reach, row.y + 0.3)


def head(column: Flow, first: float) -> bool:
    """A running head, a page number, both or neither, over the baseline at `first`. Whether there is a number."""
    dice, plan = column.dice, column.plan
    row = replace(column, y=first - column.spacing * (dice.uniform(1, 1.25) if plan.latin else dice.uniform(1, 2)))
    if not plan.printed:
        if numbered := dice.chance(0.4):
            aside = dice.uniform(0, 7)
            _page_number(replace(row, y=dice.uniform(1.5, max(1.5, row.y)), left=max(1, row.left - aside)),
                         dice.pick(end=5, centre=1, start=1))
            plan.items[-1].face = NOTE
        if dice.chance(0.04):
            row.align(row.width * dice.uniform(0.15, 0.4), "centre", role="header", face=NOTE, opens=True)
        return numbered
    style = dice.pick(none=3, number=2.5, both=4, title=1, three=0.6, vignette=4 if plan.latin else 0.4)
    traits = {"role": "header", "size": dice.uniform(0.7, 1.35 if plan.latin else 1.1), "opens": True,
              "face": dice.choice([BODY, DISPLAY]), "bold": dice.chance(0.2)}
    side = dice.pick(start=1, end=1)
    if style == "number":
        _page_number(row, dice.choice(["centre", "centre", side]))
    elif style == "vignette":
        half, height = dice.spread(1.2, 6), dice.uniform(0.6, 1.8)
        plan.picture("ornament", row.middle - half, row.y + 0.2 - height, row.middle + half, row.y + 0.2)
        _page_number(row, side)
    elif style == "three":
        for how in ("start", "centre", "end"):
            row.align(row.width * dice.uniform(0.1, 0.26), how, **traits)
    elif style != "none":
        how = dice.choice(["centre"] * 3 + [{"start": "end", "end": "start"}[side]])
        row.align(min(row.width - 13, row.width * dice.uniform(0.15, 0.7)), how, **traits)
        if style == "both":
            _page_number(row, side)
    if dice.chance(0.05 if style == "none" else 0.4) and first - row.y > 2.2:
        y = row.y + 0.65 + dice.uniform(0, 0.6) * (first - row.y - 2.2)
        plan.rule(row.left, y, row.right, y, dice.pick(rule=5, double=2, bundle=0.5), 0.3)
    return style in ("number", "both", "vignette")


def foot(column: Flow, last: float, numbered: bool) -> None:
    """A catchword, a signature mark, a page number or a footer under the baseline at `last`."""
    dice, plan = column.dice, column.plan
    row = replace(column, y=last + column.spacing * dice.uniform(0.9, 1.1))
    if not plan.printed and dice.chance(0.5):
        size, x = dice.uniform(0.65, 1.1), row.left + dice.uniform(-3, 4)
        y, turn = min(plan.height - 1.5, row.y + dice.spread(0.3, 7)), dice.choice([0, dice.uniform(-0.9, 0.1)])
        reach = size * dice.uniform(0.8, 2.5) * np.array([np.cos(turn), np.sin(turn)])
        plan.items.append(Item(np.array([x, y]) + [-reach, reach], size, "catch-word", opens=True))
    if plan.printed and dice.chance(0.85 if plan.latin else 0.08):
        row.align(dice.spread(1.3, 6), "end", role="catch-word", opens=True)
        if dice.chance(0.45 * plan.latin):
            x = row.middle + dice.uniform(-0.15, 0.1) * row.width
            row.put(x - dice.uniform(0.5, 1.5), x + 0.5, role="catch-word", form="number", opens=True)
        row.y += row.spacing
    row.y = min(plan.height - 1, row.y + dice.choice([0, dice.uniform(0, 1.3)]) * row.spacing)
    if plan.printed and not numbered and dice.chance(0.8):
        _page_number(row, dice.pick(centre=2, start=1, end=1))
    elif plan.printed and dice.chance(0.06):
        row.align(row.width * dice.uniform(0.2, 0.5), dice.pick(centre=1, start=1, end=1), role="footer",
                  size=dice.uniform(0.6, 0.9), opens=True)


def footnotes(column: Flow, last: float) -> float:
    """Notes under the baseline at `last`, as far as the column's foot. Returns their last baseline."""
    dice, plan = column.dice, column.plan
    ruled = dice.chance(0.78)
    size = dice.choice([dice.uniform(0.62, 0.85), dice.uniform(0.75, 1.02 if ruled else 0.9)])
    spacing = max(1.35 * size, column.spacing * size * dice.uniform(0.72, 1))
    y = last + column.spacing * dice.uniform(0.4, 1.1) * (1 if ruled else 0.9)
    if ruled:
        y = max(y, last + 0.8)
        reach = column.width * dice.choice([1, dice.uniform(0.12, 0.5), dice.uniform(0.12, 0.5)])
        plan.rule(column.right - reach, y, column.right, y)
        y += max(0, dice.uniform(1.3, 2.2) - spacing)
    style = dice.pick(prose=3, short=2, columns=1.8 * (column.width > 22), apparatus=0.5)
    count, indent = dice.choice([2, 2, 3]) if style == "columns" else 1, dice.choice([0, 0, 1.5, -1.8])
    lowest = y
    for k in range(count):
        right = column.right - k * column.width / count
        notes = Flow(plan, dice, right - column.width / count + 1.5 * (count > 1), right, y,
                     max(column.bottom, y + spacing + 0.01) - (k and dice.chance(0.4)) * spacing, spacing, indent,
                     size=size)
        continued = style == "prose" and dice.chance(0.15)
        while notes.y + spacing <= notes.bottom:
            lines = int(dice.spread(1, 7)) if style in ("prose", "apparatus") else 1 + dice.chance(0.1)
            notes.paragraph(lines, continued, "marked", role="footnote")
            continued, lowest = False, max(lowest, min(notes.y, notes.bottom))
    return lowest


def side_matter(column: Flow, lines: list[Item]) -> None:
    """Printed line numbers, or short printed notes, beside the text."""
    dice, plan = column.dice, column.plan
    heights = sorted({float(line.curve[0, 1]) for line in lines})
    at_start, gap = dice.chance(0.5), dice.spread(0.8, 3)
    if not plan.latin and dice.chance(0.55):
        every, size = dice.choice([3, 5, 5]), dice.uniform(0.6, 0.9)
        for n in range(every - 1, len(heights), every):
            width = size * 0.55 * (1 + (n > 8))
            left = column.right + gap if at_start else column.left - gap - width
            replace(column, y=heights[n]).put(left, left + width, size=size, role="marginalia", form="number",
                                              opens=True)
        if dice.chance(0.7):
            return
        at_start = not at_start
    gap, size = gap * dice.uniform(0.5, 1), dice.uniform(0.6, 0.9)
    room = min(dice.uniform(4, 9), (plan.width - column.right if at_start else column.left) - gap - 0.7)
    left = column.right + gap if at_start else column.left - gap - room
    notes = Flow(plan, dice, left, left + room, 0, column.bottom, column.spacing * size * 0.9, ragged=0.6, size=size)
    for y in sorted(dice.sample(heights, min(len(heights), dice.randint(1, 4)))) if room > 2.5 else ():
        notes.y = max(notes.y + notes.spacing, y - notes.spacing)
        notes.paragraph(dice.randint(1, 6), role="marginalia")


def frame(column: Flow, top: float, bottom: float) -> None:
    """Rules or ornaments round the text."""
    dice = column.dice
    pad = dice.uniform(0.15, 1.2)
    for _ in range(dice.randint(1, 3)):
        x0, x1, y0, y1 = column.left - pad, column.right + pad, top - 1.3 - pad, bottom + 0.6 + pad
        corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)]
        path = np.vstack([stretch(a, b)[k > 0:] for k, (a, b) in enumerate(zip(corners, corners[1:], strict=False))])
        kind = dice.pick(rule=3, bundle=pad > 0.6, border=pad > 1)
        column.plan.marks.append(Mark(kind, path, dice.uniform(0.3, 0.9)))
        pad += dice.uniform(0.2, 0.9)
