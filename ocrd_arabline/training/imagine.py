"""A plan as the image networks might see it, with their usual errors. It takes a fiftieth of the time of pixels."""
import math
from dataclasses import replace

import numpy as np

from ..analysis.scene import TRAITS, VIEWS, Scene, scene_heading
from ..geometry import curves, polygons
from ..geometry.records import Points
from .example import TrueLine
from .glimpses import Glimpses
from .render.plan import BODY, DISPLAY, Dice, Item, Mark, Plan
from .scenes import FALSE, Labelled

_FIFTHS = np.linspace(0, 0.9999, 5)


def _course(curve: Points) -> Points:
    """Five points along a curve whose own are evenly spaced."""
    at = _FIFTHS * (len(curve) - 1)
    index = at.astype(int)
    return curve[index] + (at - index)[:, None] * (curve[index + 1] - curve[index])


class _Eye:
    """Collects the tracks of one page."""

    def __init__(self, plan: Plan, dice: Dice) -> None:
        self.plan, self.dice = plan, dice
        self.courses: list[Points] = []
        self.rows: list[list[float]] = []
        self.owners: list[int] = []
        self.views: list[np.ndarray] = []
        self.glimpses = Glimpses(dice)
        self.painted = any(mark.is_picture for mark in plan.marks) and dice.chance(0.4)  # a picture spills over
        self.gappy = dice.chance(0.2 if len(plan.items) < 7 else 0.02)  # as where words are spaced widely
        self.broken = dice.uniform(0.3, 1) if self.gappy else dice.spread(0.015, 0.12)
        self.on_leaf = dice.choice([1, dice.random()]) if len(plan.items) < 4 else 1  # so small a scan shows no leaf
        self.faithful = dice.uniform(0.3, 1)  # the line network draws sizes towards the page's usual one
        self.murk = dice.random() * (len(plan.items) < 4)
        self.raised = dice.choice([0.05, dice.random()])  # the share of numbers whose track runs along their teeth
        self.strength = dice.uniform(0.8, 0.92) if plan.printed else dice.uniform(0.68, 0.9)
        self.faces = [[math.exp(dice.gauss(0, 0.12 * (face != BODY))) for _ in range(5)] for face in range(4)]

    def add(self, course: Points, owner: int, item: Item, near_text: bool = False, /, **given: float) -> None:
        """A track of an item, with the traits that are `given` and likely ones for the rest."""
        dice, (dx, dy) = self.dice, (course[-1] - course[0]).tolist()
        length = (dx * dx + dy * dy) ** 0.5 / item.size
        noise = (0.025 + 0.22 / (1 + length)) * (1 if self.plan.printed else 1.3)
        is_number, marked = item.form in ("number", "bracketed"), item.form == "marked"
        number = dice.random() ** 0.3 * 0.97 if is_number else dice.random() ** 8 / (1 + length / 2)
        face, bold = self.faces[item.face], 1 + item.bold * dice.uniform(0.05, 0.5)
        weaker = 0.25 + 0.2 * is_number * dice.random()
        if item.form == "drawn" or item.size > 2 or dice.chance(0.02):  # the line network is less sure of these
            weaker += 0.3 * dice.random() * (1 + length)
        red = (0.05 if self.plan.printed else 0.4) if item.face == DISPLAY else 0.01
        pale = dice.uniform(0.3, 0.8) if dice.chance(red) else 1
        traits = {
            "strength": min(0.95, self.strength + dice.gauss(0, noise) - weaker / (1 + length)),
            "text": dice.gauss(0.8 - 0.6 / (1 + length), 0.03 + 2 * noise), "number": number,
            "number_left": max(number, dice.random() ** 14), "end_left": 0.9 - 0.8 * dice.random() ** 2.5,
            "number_right": max(number, dice.random() ** (0.3 if marked else 14)),
            "end_right": 0.9 - 0.8 * dice.random() ** 3.5, "figure": dice.random() ** 40 * 0.5,
            "picture": dice.random() ** 40 * 0.5 + 0.5 * self.murk**2,
            "leaf": self.on_leaf * (1 - dice.random() ** 120),
            "pen": item.size**0.7 * face[0] * bold * math.exp(dice.gauss(0.1 * is_number, 0.03 + 2 * noise)),
            "cover": face[1] * bold * item.size**0.3 * math.exp(dice.gauss(-0.8 / (1 + length), 0.06 + 1.8 * noise)),
            "contrast": pale * face[2] ** 0.6 * math.exp(dice.gauss(-0.3 / (1 + length), 0.02 + noise)),
            "height": item.size**0.85 * face[3] ** 0.5 * math.exp(dice.gauss(-0.35 * is_number, 0.05 + 1.5 * noise)),
            "upright": 1 - dice.random() ** 3 / (1 + length / 2), **given}
        # Large titles come from the second look, and so do some that are gold, white or tiny.
        often = max(0, item.size - 2.2) + {"heading": 0.1, "gloss": 0.15, "caption": 0.15}.get(item.role, 0.002)
        again = dice.chance(often if owner >= 0 else 0.12 * (length > 2))
        if again:
            traits.update(strength=dice.uniform(0.1, 0.85), text=dice.uniform(0.15, 0.85), figure=dice.random() ** 4,
                          end_left=dice.random() ** 2, end_right=dice.random() ** 2, upright=dice.random(),
                          number=dice.random() ** 4, contrast=math.exp(dice.gauss(-0.25, 0.25)),
                          pen=item.size * math.exp(dice.gauss(0.15, 0.25)), cover=math.exp(dice.gauss(0.2, 0.3)))
        if owner >= 0 and dice.chance(0.4 if again else 0.3 * self.painted + 0.02 * (item.role == "caption")):
            traits["picture"] = dice.random()
        traits["figure"] = max(traits["figure"], dice.random() ** (6 if owner >= 0 else 3) * 0.7 / (1 + length / 4))
        picture = min(1.0, traits["picture"] * dice.uniform(0.7, 1.6))
        leaf = (traits["leaf"] + dice.choice([1, traits["leaf"], traits["leaf"]])) / 2
        self.views.append(self.glimpses.of_line(item, length, picture, leaf, again) if owner >= 0
                          else self.glimpses.of_false(item, length, picture, leaf, near_text, again))
        self.rows.append([item.size ** (1 if again else self.faithful) * face[4] ** 0.4
                          * math.exp(dice.gauss(0, 0.6 * noise)),
                          *(traits[name] for name in TRAITS)])
        self.courses.append(course)
        self.owners.append(owner)

    def line(self, index: int, item: Item) -> None:
        """An item, perhaps missed or in pieces."""
        dice, course = self.dice, _course(item.curve)
        length = math.dist(course[0], course[-1]) + 1e-6
        if length < 2 and dice.chance(0.04):
            return
        before, after = (max(0.0, 1.1 * item.size - length) / 2 + dice.gauss(0.1, 0.2) for _ in range(2))
        course += np.outer([-before, 0, 0, 0, after], (course[-1] - course[0]) / length)
        if item.form == "number" and not self.plan.latin and dice.chance(self.raised):
            course[:, 1] -= item.size * dice.uniform(0.2, 0.8)
        marked, often = item.form == "marked", item.role in ("heading", "marginalia") or item.form == "drawn"
        if length < 3 or not dice.chance(self.broken * (4 if marked or often else 1)):
            self.add(course, index, item)
            return
        curve, given = curves.resample(course, 0.25), dict[str, float]()
        while len(curve) > 11 and (not given or dice.chance(0.7 if self.gappy else 0.35)):
            short = (marked and not given) or dice.chance(0.3)
            cut = len(curve) - dice.randint(4, 8) if short else dice.randint(4, len(curve) - 5)
            end = dice.uniform(0.03, 0.65)
            number = {"number": dice.random() ** 0.5} if marked and not given else {}
            self.add(_course(curve[cut:]) + (0, dice.gauss(0, 0.07)), index, item, end_left=end, **given, **number)
            curve = curve[:max(3, cut - dice.choice([0, 1, 1, 2, int(dice.spread(1, 12))])
                               - self.gappy * dice.randint(0, 8))]
            given = {"end_right": end * dice.uniform(0.6, 1.3), "number_right": dice.random() ** 10}
        self.add(_course(curve), index, item, **given)

    def false(self, spot: Points, length: float, turn: float, size: float = 1, near_text: bool = False,
              form: str = "words", /, **given: float) -> None:
        """A track on no line."""
        way = length / 2 * np.array([np.cos(turn), np.sin(turn)])
        size *= math.exp(self.dice.gauss(-0.08, 0.17))
        self.add(np.linspace(spot - way, spot + way, 5), FALSE, Item(spot, size, form=form), near_text, **given)

    def speck(self, spot: Points, near_text: bool = False, /, **given: float) -> None:
        """A faint track on dirt or on a mark."""
        dice = self.dice
        self.false(spot, dice.spread(0.4, 3.5), dice.choice([dice.gauss(0, 0.2), dice.gauss(0, 0.2), dice.gauss(0, 2)]),
                   1, near_text, strength=0.25 + 0.45 * dice.random() ** 1.7, text=dice.uniform(0, 0.8),
                   upright=dice.random(),
                   end_left=0.7 * dice.random() ** 2, end_right=0.7 * dice.random() ** 2, number=dice.random() ** 2,
                   pen=math.exp(dice.gauss(-0.1, 0.5)), cover=math.exp(dice.gauss(-0.4, 0.6)),
                   contrast=math.exp(-abs(dice.gauss(0, 0.7))), height=math.exp(dice.gauss(-0.3, 0.3)), **given)


def _dirt(eye: _Eye, pictures: list[Points]) -> None:
    dice, plan = eye.dice, eye.plan
    size = np.array([plan.width, plan.height])
    if 0 < len(plan.items) < 4 and plan.height < 12:
        return
    for _ in range(int(dice.spread(1, 8 if plan.printed else 16)) - 1):
        if plan.items and dice.chance(0.5):
            item = dice.choice(plan.items)
            aside = item.size * dice.choice([-1, -1, 0.6]) * dice.uniform(0.6, 1.5)
            eye.speck(dice.choice(list(item.curve)) + (0, aside), True)
        else:
            eye.speck(size * (dice.random(), dice.random()))
    long = [item for item in plan.items if len(item.curve) > 4]
    for item in dice.choices(long, k=dice.choice([0, 0, 0, 1, 2, 5])) if long and not plan.printed else ():
        spot = dice.choice(list(item.curve)) - (0, item.size * dice.uniform(0.65, 1.2))  # marks, or a piled-up word
        eye.false(spot, dice.spread(1.2, 5), dice.gauss(0, 0.1), 1, True, strength=dice.uniform(0.3, 0.65),
                  pen=dice.uniform(0.6, 1.1), end_left=dice.uniform(0, 0.6), end_right=dice.uniform(0, 0.6))
    if long and dice.chance(0.15):  # lines that show through from the back
        offset, pale = np.array([dice.gauss(0, 2), dice.gauss(0, 1)]), dice.uniform(0.15, 0.5)
        taken = np.array([(*item.curve[[0, -1], 0], item.curve[:, 1].mean()) for item in plan.items])
        for _ in range(int(dice.spread(1, 14))):
            spot, length = dice.choice(list(dice.choice(long).curve)) + offset, dice.spread(1.5, 22)
            spot[1] = dice.uniform(0.08, 0.92) * plan.height
            if not ((np.abs(taken[:, 2] - spot[1]) < 0.7) & (taken[:, 0] < spot[0] + length / 2)
                    & (taken[:, 1] > spot[0] - length / 2)).any():
                eye.false(spot, length, 0, strength=dice.uniform(0.35, 0.8), contrast=pale * dice.uniform(0.8, 1.25),
                          text=dice.uniform(0.1, 0.7), end_left=dice.uniform(0, 0.6), end_right=dice.uniform(0, 0.6))
    for mark in plan.marks if dice.chance(0.1 if plan.printed else 0.35) else ():  # stubs on rules and frames
        beside = [item for item in long if mark.kind in ("rule", "bundle") and np.ptp(mark.path[:, 1]) > 3]
        for item in dice.choices(beside, k=dice.choice([0, 1, 3])) if beside else ():
            x = dice.choice(list(mark.path))[0]
            if not item.curve[0, 0] < x < item.curve[-1, 0]:
                eye.false(np.array([x, item.curve[0, 1]]), dice.uniform(0.4, 1.5), dice.gauss(0, 0.1),
                          strength=dice.uniform(0.3, 0.75), text=dice.uniform(0, 0.45))
    for corners in pictures:
        for _ in range(dice.choice([0, 0, 0, 1, 2, 5, 15])):
            spot = corners[0] + (corners[2] - corners[0]) * (dice.random(), dice.random())
            inside = {"figure": dice.random(), "picture": dice.uniform(0.3, 1)}
            if dice.chance(0.6):
                eye.speck(spot, **inside)
            else:
                eye.false(spot, dice.spread(1, 8), dice.choice([0, dice.gauss(0, 2)]), **inside)
    for _ in range(dice.choice([0, 0, 0, 1, 2, 4])):  # a ruler, a caption or the edges of other leaves
        side, spot = dice.randrange(2), size * (dice.random(), dice.random())
        spot[side] = dice.choice([-dice.spread(0.3, 8), size[side] + dice.spread(0.3, 8)])
        eye.false(spot, dice.spread(1, 25), dice.choice([0, np.pi]) + (1 - side) * np.pi / 2, leaf=dice.random() ** 4,
                  strength=dice.uniform(0.4, 0.9))
    if dice.chance(0.12) and not plan.spread:  # the facing page
        gap, seen, sign = dice.spread(0.5, 5), dice.spread(1, 10), dice.choice([-1, 1])
        x, drop, leaf = plan.width / 2 + sign * (plan.width / 2 + gap + seen / 2), dice.gauss(0, 1), dice.random() ** 3
        for y in {round(item.curve[0, 1]) for item in plan.items if item.role == "paragraph" and dice.chance(0.85)}:
            eye.false(np.array([x, y + drop]), seen, dice.gauss(0, 0.04), leaf=leaf * dice.uniform(0.5, 1))


def _mistaken(eye: _Eye, mark: Mark) -> bool:
    """Perhaps take a level rule for a drawn-out letter, or a row of ornaments for words."""
    dice, (width, slope) = eye.dice, np.abs(mark.path[-1] - mark.path[0])
    often = 0.6 if mark.kind == "stars" else 0.4 if mark.kind == "band" else 0.18 if width < 25 else 0.08
    if mark.kind not in ("rule", "band", "stars") or width < 1.5 or slope > 1 or not dice.chance(often):
        return False
    spot, length = mark.path.mean(0), width * min(1, dice.uniform(0.5, 1.4))
    if mark.kind == "stars":
        eye.false(spot, length, 0, 1, False, "motifs", strength=dice.uniform(0.3, 0.85), text=dice.uniform(0.05, 0.8),
                  number=dice.random() ** 2, figure=dice.random() ** 3, height=dice.uniform(0.5, 1.1))
    elif mark.kind == "band" and dice.chance(0.85):
        figure = 0.9 * dice.random() ** 1.5
        eye.false(spot, length, 0, dice.uniform(0.8, 1.6), False, dice.pick(motifs=4, words=1), figure=figure,
                  strength=dice.uniform(0.3, 0.85), text=dice.uniform(0.05, 0.75), picture=figure * dice.random())
    else:
        eye.false(spot, length, 0, height=dice.spread(0.1, 0.5), strength=dice.uniform(0.3, 0.85),
                  text=dice.uniform(0, 0.85), pen=dice.spread(0.5, 1.5))
    return True


def _fused(plan: Plan, dice: Dice) -> list[Item]:
    """The items, with some close halves of verses run together."""
    items, reach = list[Item](), dice.spread(0.5, 3)
    for item in plan.items:
        halves = items and item.structure == items[-1].structure == "verse"
        if halves and (np.abs(items[-1].curve[0] - item.curve[-1]) < (reach * dice.uniform(0.7, 1.3), 0.5)).all():
            items[-1] = replace(items[-1], curve=curves.resample(np.vstack([item.curve, items[-1].curve]), 2))
        else:
            items.append(item)
    return items


def imagine(plan: Plan, dice: Dice) -> Labelled:
    """A scene of a plan, with its truth."""
    eye, items = _Eye(plan, dice), _fused(plan, dice)
    for index, item in enumerate(items):
        eye.line(index, item)
    pictures = [mark.path for mark in plan.marks if mark.is_picture]
    _dirt(eye, pictures)
    for mark in plan.marks:  # an ornament beside a number or a head may pass for words
        if mark.kind == "ornament" and dice.chance(0.25):
            eye.false(mark.path.mean(0), np.ptp(mark.path[:, 0]), 0, 1, False, dice.pick(motifs=1, words=1),
                      strength=dice.uniform(0.3, 0.8), text=dice.uniform(0.05, 0.7), figure=dice.random() ** 0.7)
    rules, sharp = [], dice.choice([0.97, 0.97, 0.5])
    for mark in plan.marks:
        if _mistaken(eye, mark) and dice.chance(0.6):
            continue
        if mark.kind == "band" and dice.chance(0.6):
            pictures.append(polygons.rectangle(*mark.path.min(0) - 0.5, *mark.path.max(0) + 0.5))
        elif not mark.is_picture and mark.kind not in ("leaders", "border", "stars") and dice.chance(sharp):
            box = polygons.rectangle(*mark.path.min(0), *mark.path.max(0))
            is_frame = np.abs(mark.path[0] - mark.path[-1]).sum() < 0.1
            rules += list(np.stack([box, np.roll(box, 1, 0)], 1)) if is_frame else [mark.path[[0, -1]]]
    rows, courses = np.reshape(eye.rows, (-1, 1 + len(TRAITS))), np.reshape(eye.courses, (-1, 5, 2))
    if plan.latin:  # back to how the page lies
        for name in ("number", "end"):
            ends = [1 + TRAITS.index(f"{name}_left"), 1 + TRAITS.index(f"{name}_right")]
            rows[:, ends] = rows[:, ends[::-1]]
    flip = (-1 if plan.latin else 1, 1)
    courses = courses[:, ::flip[0]] * flip
    room = [dice.choice([0, 0, dice.spread(0.3, 6)]) for _ in range(4)]
    leaf = polygons.rectangle(-room[0], -room[1], plan.width + room[2], plan.height + room[3])
    views = np.reshape(eye.views, (-1, len(VIEWS)))
    scene = Scene(courses, rows[:, 0], rows[:, 1:], views, np.reshape(rules, (-1, 2, 2)) * flip,
                  np.reshape([corners for corners in pictures if dice.chance(0.9)], (-1, 4, 2)) * flip, leaf * flip,
                  scene_heading(courses, rows[:, 0], rows[:, 1:], views))
    lines = [TrueLine(item.curve[[0, -1]], item.size, item.role, item.structure, item.opens, item.leaf)
             for item in items]
    return Labelled(scene, np.array(eye.owners, int), lines, not plan.latin)
