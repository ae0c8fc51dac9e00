"""Writing between the lines: a translation under each, or glosses here and there."""
import numpy as np

from .plan import NOTE, Dice, Item, Plan, stretch


def _long_lines(plan: Plan) -> list[Item]:
    return [item for item in plan.items if item.role == "paragraph" and item.curve[-1, 0] - item.curve[0, 0] > 7]


def translate(plan: Plan, dice: Dice, spacing: float) -> None:
    """A smaller line under each line, whole or word by word, perhaps between rules."""
    size = min(dice.uniform(0.4, 0.8), (spacing - 1.6) / 1.7)
    drop = 0.55 + size * 1.1 + (spacing - 1.6 - 1.7 * size) / 2
    in_words, ruled, tilt = dice.chance(0.35), dice.chance(0.45), dice.choice([0, 0, dice.uniform(0, 0.3)])
    for line in _long_lines(plan):
        (left, y), right = line.curve[0] + (0, drop), line.curve[-1, 0]
        for at in (y - 1.2 * size, y + 0.55 * size) * ruled:
            plan.rule(left, at, right, at)
        while right > left + 1.5:
            end = max(left, right - dice.spread(1.2, 7)) if in_words else left + abs(dice.gauss(0, 1))
            rise = min(0.25, tilt * (right - end) / 2) * in_words
            plan.items.append(Item(stretch((end, y + rise), (right, y - rise)), size, "gloss", face=NOTE, opens=True))
            right = end - dice.uniform(1.2, 4) if in_words else left


def gloss(plan: Plan, dice: Dice, spacing: float) -> None:
    """Short notes over or under the words that they explain."""
    size, often = min(dice.uniform(0.38, 0.65), (spacing - 1) / 2), dice.spread(0.15, 2)
    for line in _long_lines(plan):
        (left, y), right = line.curve[0], line.curve[-1, 0]
        while (right := right - dice.expovariate(often / 20)) > left + 2:
            half = min(size * dice.spread(1.2, 9), (right - left) / 2)
            height = y + 0.35 + 0.7 * size + (spacing - 1.2 - size) * dice.uniform(0.3, 0.7)
            rise = np.clip(half * dice.choice([0, dice.uniform(0, 0.4)]), 0, 0.15 * spacing)
            curve = stretch((right - 2 * half, height + rise), (right, height - rise))
            plan.items.append(Item(curve, size, "gloss", face=NOTE, opens=True))
            right -= 2 * half + 1.5
