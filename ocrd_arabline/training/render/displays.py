"""Pages that are more than a column of text: front pages, illustrated poems, album leaves and diagrams."""
from dataclasses import replace

import numpy as np

from ...geometry.affine import apply, rotation, shift
from .flow import Flow
from .plan import BODY, DISPLAY, FOREIGN, Item, Mark, stretch


def _row_of_heads(flow: Flow) -> None:
    """The date, number or price of a paper, often between rules."""
    dice, ruled = flow.dice, flow.dice.chance(0.7)
    if ruled:
        flow.plan.rule(flow.left, flow.y + 0.9, flow.right, flow.y + 0.9, dice.pick(rule=1, double=1))
    flow.y += dice.uniform(2.5, 3.3)
    size = dice.uniform(0.8, 1.4)
    for how in dice.choice([("start", "end"), ("start", "centre", "end")]):
        flow.align(flow.width * dice.uniform(0.08, 0.3), how, role="header", size=size, opens=True,
                   face=dice.choice([BODY, DISPLAY, FOREIGN]))
    if ruled:
        flow.plan.rule(flow.left, flow.y + 1.2, flow.right, flow.y + 1.2, dice.pick(rule=1, double=1))
    flow.y += 1.2


def _box(box: Flow, face: int) -> None:
    """The terms of subscription beside a masthead."""
    dice = box.dice
    while box.y < box.bottom:
        titled = dice.chance(0.25)
        size = dice.uniform(1, 1.8) if titled else box.size
        if box.down(max(1, 0.9 * size)):
            box.align(box.width * dice.choice([1, dice.uniform(0.25, 1)]), dice.pick(centre=3, start=1), role="header",
                      size=size, face=DISPLAY if titled else face, bold=titled, opens=titled)


def masthead(flow: Flow) -> None:
    """A paper's name, with boxes on both sides, and its date under them."""
    dice = flow.dice
    if dice.chance(0.65):
        _row_of_heads(flow)
    top, share = flow.y, dice.uniform(0.3, 0.5)
    size = flow.width * share / dice.uniform(3, 6)
    if dice.chance(0.3):
        flow.plan.picture("ornament", flow.middle - 3, flow.y + 1, flow.middle + 3, flow.y + 5)
        flow.y += 5
    flow.y += 1.4 * size + 0.5
    flow.align(flow.width * share * 0.9, "centre", role="heading", size=size, face=DISPLAY, bold=True, opens=True)
    flow.y += 0.7 * size
    for _ in range(dice.choice([0, 1, 1, 2])):
        size = dice.uniform(1, 2.2)
        flow.y += 1.9 * size
        flow.align(flow.width * share * dice.uniform(0.3, 0.95), "centre", role="heading", size=size, opens=True,
                   face=dice.choice([DISPLAY, FOREIGN]))
    room, size = flow.width * (1 - share) / 2 - dice.uniform(1, 3), dice.uniform(0.7, 1.05)
    for left, face in ((flow.right - room, BODY), (flow.left, dice.choice([BODY, FOREIGN]))) * dice.chance(0.9):
        _box(replace(flow, left=left, right=left + room, y=top, bottom=flow.y + dice.uniform(-2, 0.3), size=size,
                     spacing=size * dice.uniform(1.8, 2.6)), face)
    flow.y += 0.5
    if dice.chance(0.85):
        _row_of_heads(flow)
    flow.y += 0.5


def _slanted(flow: Flow, box: tuple[float, float, float, float], count: int, angle: float) -> None:
    """Half verses that rise to the left across a panel."""
    left, top, right, bottom = box
    half = np.array([right - left, bottom - top]) / 2 - 0.7
    turn = shift((left + right) / 2, (top + bottom) / 2 + 0.3) @ rotation(angle)
    depth = half @ np.abs(rotation(angle)[1, :2])
    step = min(1.1 * flow.spacing, 1.3 * depth / count)
    for row in range(count):
        points = apply(turn, np.column_stack([np.linspace(-12, 12, 49), np.full(49, (row - (count - 1) / 2) * step)]))
        points = points[(np.abs(points - turn[:2, 2]) < half).all(1)]
        if len(points) > 6:
            flow.plan.items.append(Item(stretch(points[0], points[-1]), min(flow.size, step / 1.7), structure="verse",
                                        opens=not row))


def _frame(flow: Flow, left: float, top: float, right: float, bottom: float) -> None:
    for ends in ((left, top, right, top), (left, bottom, right, bottom), (left, top, left, bottom),
                 (right, top, right, bottom)):
        flow.plan.rule(*ends)


def illustrated(flow: Flow) -> None:
    """Verse in two to six ruled columns that is read across, round a painting, titles and slanted couplets."""
    dice, plan = flow.dice, flow.plan
    count = 2 if flow.width < 30 else 6 if flow.width > 56 else 4
    gutter = dice.uniform(0.8, 2)
    width = (flow.width + gutter) / count - gutter
    rights = flow.right - np.arange(count) * (width + gutter)
    rows = int((flow.bottom - flow.y) / flow.spacing)
    heights = flow.y + flow.spacing * (1 + np.arange(rows))
    over, under = 0.65 * flow.spacing, 0.35 * flow.spacing
    free = np.ones((rows, count), bool)
    if rows > 8 and dice.chance(0.75):  # the painting's edge steps from one pair of columns to the next
        first = dice.randint(1, rows // 2)
        last = min(rows, first + dice.randint(rows // 4, rows))
        free[first:last] = False
        plan.picture("photo" if dice.chance(0.5) else "drawing", flow.left, heights[first] - over, flow.right,
                     heights[last - 1] + under)
        for pair in range(0, count, 2):
            free[max(0, first - dice.choice([0, 0, 1, 3])):last + dice.choice([0, 0, 1, 3]), pair:pair + 2] = False
    for row, y in enumerate(heights):
        flow.y = y
        whole = free[row:row + 4].all() and row + 4 <= rows
        if whole and dice.chance(0.04):
            for right in rights:
                _slanted(flow, (right - width, y - over, right, heights[row + 3] + under), dice.choice([1, 2]), 45)
            free[row:row + 4] = False
        titled = whole and dice.chance(0.06)
        for column, right in enumerate(rights):
            if titled and column == count // 2 - 1:
                left, tall = rights[column + 1] - width, dice.randint(1, 3)
                free[row:row + tall, column:column + 2] = False
                _frame(flow, left, y - over, right, heights[row + tall - 1] + under)
                inset = dice.uniform(0.5, 0.4 * width)
                replace(flow, y=y + (tall - 1) * flow.spacing / 2).put(
                    left + inset, right - inset, role="heading", face=DISPLAY, opens=True,
                    size=dice.uniform(0.9, 0.8 + 0.4 * tall))
            if free[row, column]:
                flow.put(right - width + dice.uniform(0, 0.4), right, structure="verse")
    ruling = dice.pick(rule=2, bundle=1)
    for column in range(1, count) if dice.chance(0.9) else ():
        written = free[:, column - 1] | free[:, column]
        for first, last in np.flatnonzero(np.diff(written, prepend=False, append=False)).reshape(-1, 2):
            for x in rights[column] + gutter * np.array([0.2, 0.8]):
                plan.rule(x, heights[first] - over, x, heights[last - 1] + under, ruling, 0.2)


def album(flow: Flow) -> None:
    """Panels of slanted verse, one under the other, perhaps with level lines between them."""
    dice = flow.dice
    while flow.y < flow.bottom - 8:
        if dice.chance(0.35):
            flow.verse(dice.randint(1, 3))
        count = dice.choice([1, 1, 2, 3]) if flow.width > 26 else 1
        width, top = flow.width / count, flow.y + 1
        flow.y = min(flow.bottom, top + width * dice.uniform(0.5, 1.5))
        for right in flow.right - width * np.arange(count) if flow.y > top + 5 else ():
            _slanted(flow, (right - width, top, right, flow.y), int(np.clip((flow.y - top) / 3, 2, 8)),
                     dice.choice([1, 1, -1]) * dice.uniform(30, 50))
            _frame(flow, right - width, top, right, flow.y)


def roundels(flow: Flow) -> None:
    """A diagram of names in circles, between paragraphs."""
    dice = flow.dice
    flow.paragraph(dice.randint(0, 6), continued=True)
    radius, size = dice.uniform(1.8, 3.5), dice.uniform(0.6, 0.95)
    top, bottom = flow.y + 1.5, min(flow.bottom, flow.y + dice.uniform(15, 50))
    turns = np.linspace(0, 2 * np.pi, 25)
    circle = radius * np.column_stack([np.cos(turns), np.sin(turns)])
    for y in np.arange(top + radius, bottom - radius, radius * dice.uniform(2.3, 3.5)):
        for x in np.arange(flow.right - radius, flow.left + radius, -radius * dice.uniform(2.3, 4)):
            if dice.chance(0.6):
                flow.plan.marks.append(Mark("rule", circle + (x, y)))
                for row, drop in enumerate(dice.choice([[0.3], [0.3], [-0.5, 1.2]])):
                    half = radius * dice.uniform(0.4, 0.7)
                    replace(flow, y=y + drop * size).put(x - half, x + half, role="caption", size=size, opens=not row)
    flow.y = bottom
    flow.paragraph(dice.randint(0, 12))


def sideways(flow: Flow) -> None:
    """Text or a table on its side, under what is upright."""
    dice, plan = flow.dice, flow.plan
    if dice.chance(0.6):
        flow.paragraph(dice.randint(1, 8), continued=True)
    top, items, marks = flow.y + 1.5, len(plan.items), len(plan.marks)
    length = flow.bottom - top
    turned = replace(flow, left=-length / 2, right=length / 2, y=-flow.width / 2, bottom=flow.width / 2 - 1)
    if length > 14:
        turned.fill(dice.choice([{"table": 1}, {"prose": 5, "heading": 1}]))
    turn = shift(flow.middle, top + length / 2) @ rotation(dice.choice([90, -90]))
    replace(plan, items=plan.items[items:], marks=plan.marks[marks:]).move(lambda points: apply(turn, points))
