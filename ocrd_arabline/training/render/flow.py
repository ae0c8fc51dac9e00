"""Fills a column with prose, headings, verse, lists, tables and pictures, from the top down."""
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .plan import BODY, DISPLAY, FOREIGN, Dice, Item, Plan, stretch


@dataclass
class Flow:
    """A column, and `y`, the last baseline written in it."""

    plan: Plan
    dice: Dice
    left: float
    right: float
    y: float
    bottom: float
    spacing: float
    indent: float = 0
    gap: float = 0
    """The extra space between paragraphs."""
    ragged: float = 0
    size: float = 1

    @property
    def width(self) -> float:
        """Of a full line."""
        return self.right - self.left

    @property
    def middle(self) -> float:
        """The x of the column's axis."""
        return (self.left + self.right) / 2

    def down(self, lines: float = 1) -> bool:
        """Go down by so many line spacings; whether that is still on the page."""
        self.y += lines * self.spacing
        return self.y <= self.bottom

    def put(self, left: float, right: float, **traits: Any) -> None:
        """Write a line at the present height."""
        traits.setdefault("size", self.size)
        if right - left > 0.3:
            self.plan.items.append(Item(stretch((left, self.y), (right, self.y)), **traits))

    def align(self, width: float, how: str, **traits: Any) -> None:
        """Write a line at the `start`, `end` or `centre` of the column."""
        width = min(width, self.width)
        right = {"start": self.right, "end": self.left + width, "centre": self.middle + width / 2}[how]
        self.put(right - width, right, **traits)

    def paragraph(self, lines: int, continued: bool = False, form: str = "words", **traits: Any) -> None:
        """Prose. A negative indent hangs."""
        dice = self.dice
        self.y += self.gap * (not continued)
        for row in range(lines):
            if not self.down():
                return
            opens = row == 0 and not continued
            right = self.right - (max(0, self.indent) if opens else max(0, -self.indent))
            left = self.left + abs(dice.gauss(0, self.ragged))
            if row == lines - 1 and dice.chance(0.9):
                left = right - max(1.3, (right - left) * dice.random())
            if dice.chance(0.012) and self.plan.printed:
                traits = {**traits, "face": FOREIGN if traits.get("face", BODY) == BODY else BODY}
            self.put(left, right, opens=opens, form=form if opens else "words", **traits)

    def prose(self) -> None:
        """A paragraph of the page's usual kind."""
        dice = self.dice
        lines = int(dice.spread(1, 16)) if self.plan.printed or dice.chance(0.15) else dice.randint(8, 50)
        self.paragraph(lines, form="marked" if dice.chance(0.08) else "words")

    def quotation(self) -> None:
        """An inset paragraph, often in smaller type."""
        inset, scale = self.dice.uniform(0.04, 0.2) * self.width, self.dice.choice([1, self.dice.uniform(0.8, 1)])
        inner = Flow(self.plan, self.dice, self.left + inset * self.dice.choice([0, 1]), self.right - inset,
                     self.y + self.gap, self.bottom, self.spacing * scale, size=self.size * scale)
        inner.paragraph(self.dice.randint(1, 6))
        self.y = inner.y + self.gap

    def listing(self) -> None:
        """Short entries, each on a line of its own."""
        dice = self.dice
        right, form = self.right - dice.choice([0, abs(self.indent), 3]), dice.pick(marked=2, words=1)
        longest = dice.uniform(0.25, 0.95) * (right - self.left)
        for _ in range(dice.randint(2, 10)):
            if self.down():
                self.put(right - max(2, longest * dice.uniform(0.3, 1)), right, form=form, opens=True)

    def entry(self) -> None:
        """A numbered heading with its text inset under it, as in a catalogue."""
        dice, inset = self.dice, self.dice.uniform(0, 4)
        self.y += dice.uniform(0, 0.5) * self.spacing
        for row in range(dice.randint(1, 2)):
            if self.down():
                right = self.right - row * inset
                self.put(right - (self.width - inset) * dice.uniform(0.3, 0.9), right, role="heading", bold=True,
                         form="words" if row else "marked", size=self.size * dice.uniform(1, 1.15), opens=not row)
        inner = replace(self, right=self.right - inset)
        for _ in range(dice.randint(1, 3)):
            inner.paragraph(int(dice.spread(1, 8)))
        self.y = inner.y

    def signature(self) -> None:
        """A name or date under the end of a text."""
        for _ in range(self.dice.randint(1, 2)):
            if self.down():
                left = self.left + self.dice.uniform(0, 0.12) * self.width
                self.put(left, left + self.width * self.dice.uniform(0.15, 0.4), opens=True)

    def tabbed(self) -> None:
        """Rows with one part at each side, such as a date and a price."""
        for _ in range(self.dice.choice([1, 1, 2, 3])):
            if self.down():
                self.align(self.width * self.dice.uniform(0.1, 0.5), "start", opens=True)
                self.align(self.width * self.dice.uniform(0.1, 0.35), "end", bold=self.dice.chance(0.4))

    def colophon(self) -> None:
        """Centred lines that grow shorter."""
        for share in np.linspace(self.dice.uniform(0.6, 1), self.dice.uniform(0.08, 0.5), self.dice.randint(3, 10)):
            if self.down():
                self.align(max(1.5, self.width * share), "centre")

    def heading(self, rows: int = 0, largest: float = 2.2) -> None:
        """One to three lines that stand out by place, size, weight or face."""
        dice, printed = self.dice, self.plan.printed
        how = dice.pick(centre=4, start=1.3 * printed)
        room = dice.uniform(0, 1) * dice.choice([0.2, 1] if printed else [0, 0.4])
        self.y += room * self.spacing
        for _ in range(rows or dice.choice([1, 1, 1, 1, 2, 2, 3])):
            size = self.size * dice.choice([dice.uniform(0.85, 1.15), dice.uniform(1, 1.4), dice.spread(1.1, largest)])
            if not self.down(1 + max(0, size - 1) * 1.3 / self.spacing):
                return
            number = dice.chance(0.2 if self.plan.latin else 0.05)
            width = size * dice.uniform(0.7, 3) if number else max(2 * size, self.width * dice.spread(0.12, 0.92))
            self.align(width, how, size=size, role="heading", opens=True, face=dice.choice([BODY, DISPLAY, DISPLAY]),
                       bold=dice.chance(0.6) or (how == "start" and size < 1.2),
                       form="number" if number else dice.pick(words=6, marked=1, drawn=0.2 if printed else 3))
            if dice.chance(0.3 if how == "start" else 0.1):
                line = self.plan.items[-1].curve
                self.plan.rule(line[0, 0], self.y + 0.65 * size, line[-1, 0], self.y + 0.65 * size)
            self.y += max(0, size - 1) * 0.8 + room * dice.uniform(0.2, 0.7) * self.spacing

    def divider(self) -> None:
        """A rule or an ornament between two texts."""
        dice = self.dice
        half, kind = self.width * min(0.5, dice.spread(0.06, 0.8)), dice.pick(rule=1, band=1.5, stars=1)
        half = dice.uniform(0.8, 3.5) if kind == "stars" else half
        size = dice.choice([1, dice.uniform(1, 2.4)]) if kind == "band" else 1
        if self.down(dice.uniform(0.7, 1.2) + 0.8 * (size - 1) / self.spacing):
            self.plan.rule(self.middle - half, self.y, self.middle + half, self.y, kind, size)
            self.y += 0.3 * self.spacing + 0.8 * (size - 1)

    def verse(self, rows: int = 0) -> None:
        """Halves side by side or stepped, or single centred lines."""
        dice = self.dice
        style = dice.pick(halves=8, stepped=0.7, single=1) if not self.plan.latin else "single"
        full = not self.plan.printed and dice.chance(0.7)
        width = self.width if full else min(self.width * dice.uniform(0.65, 1), dice.uniform(26, 46))
        count = 4 if full and width > 42 else 2
        gutter = width / count * dice.spread(0.08, 0.45)
        half, top = (width - (count - 1) * gutter) / count, self.y
        right, ragged = self.middle + width / 2, dice.choice([0, 0, 0.04, 0.1]) * half
        traits: dict[str, Any] = {"structure": None if self.plan.latin else "verse",
                                  "size": self.size * dice.choice([1, 1, dice.uniform(0.82, 1)])}
        self.y += self.gap
        for row in range(rows or max(int(dice.spread(1, 16)), 2 * (style != "halves"))):
            if not self.down():
                break
            if style == "single" or (row and dice.chance(0.04) and not full):
                self.put(self.middle - 0.65 * half + abs(dice.gauss(0, 2 * ragged)), self.middle + 0.65 * half,
                         opens=not row, **traits)
            elif style == "stepped":
                start = right - row % 2 * 0.4 * width
                self.put(start - 0.6 * width, start, opens=not row, **traits)
            else:
                for k in range(count):
                    start = right - k * (half + gutter)
                    self.put(start - half + abs(dice.gauss(0, ragged)), start, opens=not row + k, **traits)
        if full and style == "halves" and dice.chance(0.7):
            ruling, sides = dice.pick(rule=1, bundle=1), dice.choice([[0.5], [0.22, 0.78], [0.15, 0.85]])
            for x in (right - k * (half + gutter) + side * gutter for k in range(1, count) for side in sides):
                self.plan.rule(x, top + 0.4 * self.spacing, x, min(self.y, self.bottom) + 0.4 * self.spacing, ruling,
                               0.25 * gutter)
        self.y += self.gap

    def table(self, rows: int = 0) -> None:
        """Cells of words and numbers, ruled or not."""
        dice = self.dice
        width = self.width * dice.uniform(0.65, 1)
        count = dice.randint(2, max(2, min(7, int(width / 6))))
        forms = [dice.pick(words=1.3, number=1) for _ in range(count)]
        forms[-1] = "number" if forms == ["words", "words"] else forms[-1]
        shares = np.array([dice.uniform(1, 2.5) if form == "words" else dice.uniform(0.6, 1.3) for form in forms])
        edges = self.middle + width / 2 - width * np.append(0, shares.cumsum()) / shares.sum()
        scale, centred = dice.choice([1, dice.uniform(0.72, 1)]), dice.chance(0.4)
        ruled = dice.pick(no=3, columns=2, all=2)
        step, digits = scale * dice.uniform(0.85, 1.2), [dice.randint(1, 4) for _ in forms]
        self.y += dice.uniform(0, 0.6) * self.spacing
        heights, titled = [self.y + 0.33 * self.spacing], dice.chance(0.6)
        for row in range(rows or int(dice.spread(3, 22))):
            if not self.down(step):
                break
            for k, form in enumerate(forms):
                form, room = "words" if titled and not row else form, edges[k] - edges[k + 1] - 1.6
                cell = min(room, 0.55 * max(1, digits[k] - dice.chance(0.3)) if form == "number"
                           else max(1.5, min(room, 14) * dice.uniform(0.3, 1)))
                right = edges[k] - 0.8 - centred * (room - cell) / 2
                if dice.chance(0.94):
                    self.put(right - cell, right, size=self.size * scale, form=form, structure="table",
                             opens=not row + k)
            heights.append(self.y + 0.33 * step * self.spacing)
        if len(heights) > 1 and ruled != "no":
            for x in edges if ruled == "all" or dice.chance(0.5) else edges[1:-1]:
                self.plan.rule(x, heights[0], x, heights[-1])
            for y in heights if ruled == "all" else [heights[0], heights[1], heights[-1]][:dice.randint(0, 3)]:
                self.plan.rule(edges[-1], y, edges[0], y)
        self.y += dice.uniform(0, 0.6) * self.spacing

    def contents(self) -> None:
        """Titles with their page numbers, to the foot of the column."""
        dice = self.dice
        first, leaders, longest = dice.chance(0.25), dice.chance(0.5), dice.uniform(0.5, 0.95) * (self.width - 4)
        crowded = dice.spread(0.03, 0.4)
        if dice.chance(0.4) and self.down():  # the word "page" over the numbers
            self.align(dice.uniform(2, 3), "start" if first else "end", structure="table")
        while self.down():
            title, number = max(2, longest * dice.uniform(0.25, 1)), 0.55 * dice.randint(1, 3)
            if dice.chance(crowded):  # a title that takes two rows, or runs into its numbers
                self.align(self.width * dice.choice([1, dice.uniform(0.6, 1)]), "start", structure="table")
                continue
            if first:
                self.put(self.right - number, self.right, form="number", structure="table")
            start = self.right - 3.2 * first
            self.put(start - title, start, structure="table")
            if not first:
                self.put(self.left + 1.7 - number, self.left + 1.7, form="number", structure="table")
                if leaders and start - title > self.left + 5:
                    self.plan.rule(self.left + 2.8, self.y, start - title - 0.8, self.y, "leaders")

    def picture(self, height: float = 0) -> None:
        """A picture, with text beside it or a caption under it."""
        dice = self.dice
        height = min(height or dice.spread(7, 30), self.bottom - self.y - 2)
        if height < 5:
            return
        kind = dice.pick(photo=3, drawing=2, diagram=1) if self.plan.printed else dice.pick(drawing=1, diagram=2)
        top, width = self.y + 0.6 * self.spacing, self.width * dice.uniform(0.35, 1)
        if width < 0.65 * self.width and dice.chance(0.5):
            at_start = dice.chance(0.4)
            left = self.right - width if at_start else self.left
            self.plan.picture(kind, left, top, left + width, top + height)
            while self.y < top + height and self.down():
                self.align(self.width - width - 1.2, "end" if at_start else "start")
            return
        pair = width > 20 and dice.chance(0.2)
        for a, b in ((-0.5, -0.02), (0.02, 0.5)) if pair else ((-0.5, 0.5),):
            self.plan.picture(kind, self.middle + a * width, top, self.middle + b * width, top + height)
        self.y, size = top + height, dice.uniform(0.7, 1.05)
        rows, full = dice.choice([0, 1, 1, 1, 2, 3, 4]) * self.plan.printed, dice.uniform(0.6, 1.05) * dice.chance(0.5)
        for row in range(rows):
            self.y += dice.uniform(1.7, 3) if not row else self.spacing * size * 0.85
            share = full if full and row < rows - 1 else dice.uniform(0.15, full or 1)
            self.align(max(3, width * share), "centre", size=size, role="caption", opens=not row)
        self.y += dice.uniform(0.2, 1) * self.spacing

    def fill(self, weights: dict[str, float]) -> None:
        """Write blocks, chosen by weight among the methods above, until the column is full."""
        if not self.plan.printed and self.dice.chance(0.2) and self.down():
            self.align(self.width * self.dice.choice([1, 1, self.dice.uniform(0.3, 0.8)]), "centre", form="drawn",
                       opens=True)
        if self.dice.chance(0.65) and weights.get("prose"):
            self.paragraph(int(self.dice.spread(1, 14 if self.plan.printed else 60)), continued=True)
        while self.y + self.spacing <= self.bottom:
            block = self.dice.pick(**weights)
            getattr(self, block)()
            if block == "divider" and self.dice.chance(0.7):
                self.heading()
            if block in ("heading", "divider") and weights.get("prose"):
                self.prose()
