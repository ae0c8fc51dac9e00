"""Plans whole pages of every kind, in print and in manuscript."""
from dataclasses import replace

import numpy as np

from ...geometry.affine import apply, rotation, shift
from ...geometry.records import Points
from . import displays, furniture, glosses
from .flow import Flow
from .notes import annotate
from .plan import DISPLAY, FOREIGN, Dice, Plan

PRINT = {"prose": 10, "mixed": 7, "verse": 2, "table": 1.6, "contents": 1.4, "plate": 0.8, "title": 1, "columns": 3.2,
         "cutting": 3, "blank": 0.15, "front": 2, "translated": 0.8, "sideways": 0.6}
MANUSCRIPT = {"prose": 10, "mixed": 2, "verse": 3, "commentary": 3.5, "table": 0.3, "columns": 0.4,
              "cutting": 1.2, "blank": 0.2, "translated": 1.3, "glossed": 2.2, "illustrated": 4, "album": 1,
              "roundels": 0.7}
_BLOCKS: dict[str, dict[str, float]] = {
    "prose": {"prose": 10, "heading": 1.2, "divider": 0.6, "verse": 0.4, "listing": 0.3, "colophon": 0.35},
    "mixed": {"prose": 5, "heading": 3, "divider": 0.8, "verse": 1.8, "listing": 1, "quotation": 0.7, "table": 0.7,
              "picture": 0.9, "signature": 0.5, "entry": 0.8, "tabbed": 0.5, "colophon": 0.3},
    "commentary": {"prose": 1},
    "translated": {"prose": 10, "heading": 0.5},
    "glossed": {"prose": 10, "heading": 0.5, "verse": 1},
    "columns": {"prose": 10, "heading": 1.5, "divider": 0.5, "picture": 0.3},
}
_TYPESET = ("listing", "signature", "quotation", "entry", "tabbed")


def _title(flow: Flow) -> None:
    dice = flow.dice
    while flow.y < flow.bottom - 3:
        block = dice.pick(heading=8, divider=1.5, picture=0.8)
        if block == "heading":
            first = len(flow.plan.items)
            flow.heading(largest=4.5)
            for item in flow.plan.items[first:]:
                item.curve[:, 0] += flow.middle - item.curve[:, 0].mean()
                item.face = dice.choice([item.face, DISPLAY, DISPLAY, DISPLAY, FOREIGN])
        else:
            getattr(flow, block)()
        flow.y += dice.spread(0.3, 6)


def _columns(flow: Flow, kind: str) -> None:
    """Bands of columns, each perhaps under a headline."""
    dice, plan = flow.dice, flow.plan
    count = 2 if kind == "contents" else max(2, min(5, round(flow.width / dice.uniform(17, 30))))
    ruled = dice.chance(0.55)
    gutter = dice.uniform(0.9, 2.2) if ruled else dice.spread(1.1, 3.2)
    width, unbroken = (flow.width + gutter) / count, dice.chance(0.15)
    while flow.y < flow.bottom - 3 * flow.spacing:
        if dice.chance(0.55):
            flow.heading(largest=3)
        elif dice.chance(0.15):
            flow.prose()
        end = flow.bottom if dice.chance(0.65) else min(flow.bottom, flow.y + dice.randint(5, 16) * flow.spacing)
        for k in range(count):
            right = flow.right - k * width
            short = (k == count - 1) * dice.chance(0.25) * dice.uniform(0, 0.7) * (end - flow.y)
            column = replace(flow, left=right - width + gutter, right=right, bottom=end - short)
            if kind == "contents":
                column.contents()
            else:
                column.paragraph(99, continued=True) if unbroken else column.fill(_BLOCKS["columns"])
            if ruled and k and end > flow.y + 2:
                plan.rule(right + gutter / 2, flow.y + 0.45 * flow.spacing, right + gutter / 2, end + 0.4)
        flow.y = end + 0.4 * flow.spacing
        if end < flow.bottom:
            plan.rule(flow.left, flow.y, flow.right, flow.y)
            flow.heading(largest=3)


def _body(flow: Flow, kind: str) -> None:
    dice = flow.dice
    if kind in ("illustrated", "album", "roundels", "sideways"):
        getattr(displays, kind)(flow)
        return
    if kind == "front":
        displays.masthead(flow)
        _columns(flow, "columns")
        return
    if kind not in ("title", "plate") and dice.chance(0.17):  # a chapter opens
        if dice.chance(0.25 if flow.plan.printed else 0.35):
            height = dice.spread(2.5, 14)
            flow.plan.picture("headpiece", flow.left, flow.y + 1, flow.right, flow.y + 1 + height)
            flow.y += height + 0.7
        else:
            flow.y += dice.uniform(0, 0.25) * (flow.bottom - flow.y) * dice.chance(0.8 if flow.plan.printed else 0.3)
        flow.heading(largest=3.2 if flow.plan.printed else 2)
    if kind == "title":
        _title(flow)
    elif kind == "plate":
        while flow.y < flow.bottom - 12:
            flow.picture(dice.uniform(0.4, 1.3) * (flow.bottom - flow.y))
    elif kind == "columns" or (kind == "contents" and flow.width > 26 and dice.chance(0.5)):
        _columns(flow, kind)
    elif kind == "contents":
        if dice.chance(0.6):
            flow.heading(1)
        flow.contents()
    elif kind in ("verse", "table"):
        while flow.y + flow.spacing <= flow.bottom:
            getattr(flow, kind)(dice.randint(4, 40))
            getattr(flow, dice.pick(heading=2, prose=1, divider=0.5))()
    elif kind != "blank":
        flow.fill({block: weight for block, weight in _BLOCKS[kind].items()
                   if flow.plan.printed or block not in _TYPESET})


def _blank_leaf(dice: Dice, kind: str, printed: bool, latin: bool) -> Flow:
    """A leaf and its type area."""
    spacing = dice.uniform(1.3, 1.9) if latin else dice.uniform(1.7, 3.4) if printed else dice.spread(1.3, 3.6)
    if printed and not latin and kind in ("columns", "front", "verse"):  # papers are set tight, and poems wide
        spacing = dice.uniform(2.2, 3.7) if kind == "verse" else dice.uniform(1.7, 2.75)
    width = dice.uniform(20 if printed else 14, 48)
    if kind in ("columns", "front"):
        width = dice.uniform(36, 95)
    elif kind == "illustrated":
        width, spacing = dice.uniform(20, 66), dice.uniform(2, 3.4)
    elif kind in ("translated", "glossed"):
        width, spacing = dice.uniform(14, 32), dice.uniform(2.5, 4.2) if kind == "translated" else dice.uniform(2, 3.8)
    height = min(width * dice.uniform(1.2, 1.9), 100)
    wide = dice.uniform(7, 16) if kind == "commentary" else dice.spread(1.5, 9) if printed else dice.uniform(2, 11)
    left, right = dice.sample([wide * dice.uniform(0.9, 1.3), wide * dice.uniform(0.25, 1)], 2)
    top, bottom = (wide * dice.uniform(0.4, 1.2) + (1.7 if printed else 0.5) * spacing for _ in range(2))
    plan = Plan(left + width + right, top + height + bottom + 1, printed, latin)
    indent = dice.choice([0, -1.8, *(dice.uniform(1, 3.2) for _ in range(6))]) * printed
    ragged = dice.choice([0, 0, 0, 0.05, 0.1, 1.5]) if printed else dice.spread(0.1, 0.9)
    return Flow(plan, dice, left, left + width, top + 1.2 - spacing, top + height, spacing, indent,
                dice.choice([0, 0, dice.uniform(0.1, 0.6)]) * spacing * printed, ragged)


def _leaf(area: Flow, kind: str) -> Plan:
    dice, plan = area.dice, replace(area.plan, items=[], marks=[])
    area, first = replace(area, plan=plan), area.y + area.spacing
    noted = plan.printed and kind in ("prose", "mixed", "verse", "columns") and dice.chance(0.45 - 0.2 * plan.latin)
    end = area.bottom - noted * min(0.7 * (area.bottom - first), area.spacing * dice.spread(1.2, 11))
    ends_early = dice.chance(0.12)
    _body(replace(area, bottom=first + (end - first) * (dice.uniform(0.15, 0.9) if ends_early else 1)), kind)
    last = max((item.curve[0, 1] for item in plan.items), default=end)
    last = max([last, *(mark.path[:, 1].max() for mark in plan.marks)])
    if noted:
        last = furniture.footnotes(area, max(last, end) if ends_early else last)
    if kind in ("prose", "mixed") and plan.printed and dice.chance(0.2):
        furniture.side_matter(area, list(plan.items))
    last = max(last, area.bottom) if ends_early and dice.chance(0.8) else last
    if dice.chance(0.4 if kind == "title" else 0.07 if plan.printed else 0.3):
        furniture.frame(area, first, max(last, area.bottom - area.spacing))
        first, last = first - dice.uniform(0.8, 2), max(last, area.bottom) + dice.uniform(0.5, 2)
    if not plan.printed and area.spacing > 2.4 and dice.chance(0.12):
        ruling = dice.pick(rule=1, bundle=1)
        for y in {item.curve[0, 1] + (area.spacing - 0.6) / 2 for item in plan.items}:
            plan.rule(area.left, y, area.right, y, ruling, dice.uniform(0.4, 1) * (area.spacing - 2.1))
    elif not plan.printed and dice.chance(0.05):  # lined paper
        for y in {item.curve[0, 1] + 0.08 for item in plan.items}:
            plan.rule(0.5, y, plan.width - 0.5, y)
    if kind in ("translated", "glossed"):
        (glosses.translate if kind == "translated" else glosses.gloss)(plan, dice, area.spacing)
    if kind not in ("title", "blank", "front"):
        furniture.foot(area, last, furniture.head(area, first))
    annotate(plan, dice, "full" if kind == "commentary" else dice.pick(none=13 if plan.printed else 1.5, some=1))
    plan.items = [item for item in plan.items
                  if (item.curve > 0.2).all() and (item.curve < (plan.width - 0.2, plan.height - 0.2)).all()]
    return plan


def _cutting(area: Flow) -> Plan:
    """A word, a line or a block of text on little paper, as a region is cut from its page."""
    dice, rows = area.dice, int(area.dice.spread(1, 14))
    kind = dice.pick(prose=3, verse=1, columns=4 if area.plan.latin else 1.8) if rows > 3 else "prose"
    if kind != "prose":
        rows = dice.randint(5, 14)
        area = replace(area, spacing=dice.uniform(1.7, 2.75) if kind == "columns" else dice.uniform(2.4, 3.7))
    width = dice.spread(2.5, 45) if rows == 1 else dice.uniform(32, 70) if kind == "columns" else dice.uniform(10, 45)
    width = max(width, dice.uniform(24, 45)) if kind == "verse" else width
    side, top = dice.spread(0.3, 5), dice.spread(0.3, 4)
    plan = replace(area.plan, width=width + 2 * side, height=2 * top + 2 + (rows - 1) * area.spacing)
    flow = replace(area, plan=plan, left=side, right=side + width, y=top + 1.3 - area.spacing,
                   bottom=plan.height - top - 0.6, indent=area.indent * dice.chance(0.4) * (rows > 1), gap=0)
    if kind == "prose":
        flow.paragraph(rows + dice.chance(0.6))
    elif kind == "verse":
        flow.verse(rows)
    else:
        if dice.chance(0.3):
            flow.heading(1, 2)
        gutter, count, unbroken = dice.spread(1.1, 3.5), 2 + (width > 50 and dice.chance(0.6)), dice.chance(0.5)
        for right in flow.right - np.arange(count) * (width + gutter) / count:
            column = replace(flow, left=right - (width + gutter) / count + gutter, right=right)
            column.paragraph(rows + 1, continued=True) if unbroken else column.fill({"prose": 1})
    return plan


def bend(plan: Plan, dice: Dice) -> None:
    """Let a scribe's lines wander, and the page curve and lie askew."""
    unrest = 0 if plan.printed else dice.spread(0.3, 2)
    for item in plan.items if unrest else ():
        along = np.linspace(-1, 1, len(item.curve))
        if item.role != "marginalia" and len(along) > 3:
            wander = 0.08 * np.sin(along * len(along) / dice.uniform(2, 5) + dice.uniform(0, 6.3)) + dice.gauss(0, 0.05)
            lift = dice.chance(0.2) * dice.uniform(0, 0.5) * np.exp(-0.6 * len(along) * (along + 1))
            item.curve[:, 1] += unrest * (wander + dice.gauss(0, 0.1) * along - lift)
            item.curve[:, 0] += unrest * dice.gauss(0, 0.12)
    period, phase = dice.uniform(6, 25), dice.uniform(0, 6.3)
    wave = period * dice.uniform(0, 0.42) ** 2 * dice.chance(0.15 if plan.printed else 0.3)
    centre = plan.width / 2, plan.height / 2
    fan = dice.gauss(0, 0.1) * dice.chance(0.15 * (not plan.printed)) / plan.height
    turn = shift(*centre) @ rotation(dice.gauss(0, 0.8)) @ shift(-centre[0], -centre[1])

    def place(points: Points) -> Points:
        x, y = points.T
        y = y + fan * (x - centre[0]) * (plan.height - y)
        return apply(turn, np.column_stack([x, y + wave * np.sin(x / period + phase + y / (4 * period))]))

    plan.move(place)


def slant(plan: Plan, dice: Dice) -> None:
    """Photograph the page from one edge, so that the far lines are smaller and shorter."""
    depth, from_below = dice.uniform(0.3, 1.3), dice.chance(0.75)

    def nearness(points: Points) -> np.ndarray:
        down = points[:, 1] / plan.height
        return 1 / (1 + depth * (1 - down if from_below else down))

    def place(points: Points) -> Points:
        near = np.array([plan.width / 2, plan.height * from_below])
        return near + (points - near) * nearness(points)[:, None] * (1, 1 + 0.4 * depth) - (0, spare)

    spare = from_below * plan.height * (1 - (1 + 0.4 * depth) / (1 + depth))
    for item in plan.items:
        item.size *= float(nearness(item.curve).mean()) ** 1.3
    plan.move(place)
    plan.height *= (1 + 0.4 * depth) / (1 + depth)


def compose(dice: Dice, kind: str | None = None, printed: bool | None = None, latin: bool | None = None,
            spread: bool | None = None) -> Plan:
    """A page of a kind named in PRINT or MANUSCRIPT. What is not given is left to chance."""
    printed = dice.chance(0.62) if printed is None else printed
    latin = dice.chance(0.22 if printed else 0.02) if latin is None else latin
    kind = kind or dice.pick(**(PRINT if printed else MANUSCRIPT))
    area = _blank_leaf(dice, kind, printed, latin and kind != "translated")
    plan = _cutting(area) if kind == "cutting" else _leaf(area, kind)
    if (dice.chance(0.1) and kind not in ("columns", "front", "commentary", "cutting")) if spread is None else spread:
        width, inner = plan.width, min(area.left, plan.width - area.right)
        outer = width - area.width - inner
        plan = _leaf(replace(area, left=inner, right=width - outer), kind)
        plan.move(lambda points: points + (width, 0))
        second = _leaf(replace(area, left=outer, right=width - inner), kind if dice.chance(0.8) else "prose")
        drop = dice.choice([0, dice.gauss(0, 0.5)])
        second.move(lambda points: points + (0, drop))
        plan.items += [replace(item, leaf=1) for item in second.items]
        plan.marks += second.marks
        plan.width, plan.spread = 2 * width, True
    bend(plan, dice)
    if dice.chance(0.05):
        slant(plan, dice)
    return plan
