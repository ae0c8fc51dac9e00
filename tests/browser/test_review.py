"""`arabline review` in Chromium. One server has a collection with a book for each test."""
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from playwright.sync_api import Page, expect

from ocrd_arabline.cli import main
from ocrd_arabline.workspace.collection import Shelved, write_shelf
from ocrd_arabline.workspace.lock import lock
from samples.measures import ink_share
from tests.review.reviewing import exported, leaf, make_book, record, reviewing, stored

BOOKS = {"roles": (1,), "lines": (1,), "shapes": (1,), "كتاب #1": (1,), "similar": (4,), "checks": (3, [1]),
         "tabs": (1,)}
MARKUP = "</script><img src=x onerror=\"window.ran=1\"> &amp;"
TEXTS = [line.text for line in leaf().lines]


@dataclass
class Reviewer:
    """Does what a person would, and waits until the page says that it is saved."""

    tab: Page
    folder: Path

    def press(self, *keys):
        for key in keys:
            self.tab.keyboard.press(key)

    def at(self, x, y):
        """Where a point of the scan is on the screen."""
        return self.tab.evaluate("""([x, y]) => {
            const point = new DOMPoint(x, y).matrixTransform(document.getElementById("sheet").getScreenCTM());
            return [point.x, point.y];
        }""", [float(x), float(y)])

    def click(self, line, share=0.4):
        """Click one of the leaf's lines on the scan, above its baseline."""
        start, end = leaf().baselines[line][[0, -1]]
        self.tab.mouse.click(*self.at(*start + share * (end - start) - (0, 8)))

    def drag(self, start, end):
        self.tab.mouse.move(*self.at(*start))
        self.tab.mouse.down()
        self.tab.mouse.move(*self.at(*end), steps=2)
        self.tab.mouse.up()

    def button(self, name):
        self.tab.get_by_role("button", name=name, exact=True).click()

    def saved(self, page=0):
        self.wait()
        return stored(self.folder, page)

    def wait(self, status="Saved"):
        expect(self.tab.locator("#saved")).to_have_text(re.compile("^(Saved|Not saved)$"))
        assert self.tab.text_content("#saved") == status, self.tab.text_content("#notice")

    def layout(self, page=0):
        """The stored page in short: `header 0 | paragraph 1 2`."""
        return " | ".join(" ".join([region.structure or region.kind, *(line.id[-1] for line in region.lines)])
                          for region in self.saved(page).regions)


@pytest.fixture(scope="module")
def collection(tmp_path_factory):
    root = tmp_path_factory.mktemp("collection")
    write_shelf(root, [Shelved(make_book(root / name, *details).name) for name, details in BOOKS.items()])
    with reviewing(root) as (_, address):
        yield root, address


@pytest.fixture
def open_book(collection, new_tab):
    root, address = collection

    def opened(name):
        tab = new_tab(address)
        tab.goto(address)
        tab.locator(".book h2", has_text=name).click()
        tab.wait_for_selector("#stage .polygons polygon")
        return Reviewer(tab, root / name)

    return opened


def test_roles_paragraphs_and_order(open_book):
    person = open_book("roles")
    person.click(0)
    person.press("n")
    assert person.layout() == "page-number 0 | paragraph 1 2 3 4"
    person.click(4)
    person.button("Footnote")
    person.press("ArrowUp", "b")
    assert person.layout() == "page-number 0 | paragraph 1 2 | paragraph 3 | footnote 4"
    person.press("Alt+ArrowUp")
    assert person.layout() == "page-number 0 | paragraph 3 | paragraph 1 2 | footnote 4"
    person.press("q")
    person.click(2)
    person.press("Shift+B")
    assert person.layout() == "page-number 0 | paragraph 1 2 3 | footnote 4"
    rows = person.tab.locator("#lines [data-line]")
    rows.nth(3).locator(".number").drag_to(rows.nth(2), target_position={"x": 200, "y": 3})
    person.press("a", "z")
    person.tab.keyboard.type("Matn")
    person.press("Enter")
    assert person.layout() == "page-number 0 | Matn 1 3 2 | footnote 4"
    assert exported(person.folder, "--main").endswith(f"\n{TEXTS[1]} {TEXTS[3]} {TEXTS[2]}")

    person.press(*["Control+z"] * 8)
    person.wait()
    assert record(person.folder).correction is None
    person.press("Control+y", "Control+Shift+Z")
    assert person.layout() == "page-number 0 | paragraph 1 2 3 | footnote 4"
    person.press("?")
    expect(person.tab.locator("#help")).to_contain_text("Draw a missed lineD")


def test_lines_are_split_joined_and_deleted(open_book):
    person = open_book("lines")
    person.click(1)
    person.press("x")
    person.click(1, 0.5)
    first, second = person.saved().lines[1:3]
    assert first.polygon[:, 0].min() == pytest.approx(second.polygon[:, 0].max(), abs=8) == pytest.approx(310, abs=20)
    assert f"{first.text} {second.text}" == TEXTS[1]
    person.press("Shift+ArrowDown", "j")
    assert [line.text for line in person.saved().lines] == TEXTS
    person.click(2)
    person.press("x", "Shift+ArrowLeft", "Enter")
    assert len(person.saved().lines) == 6
    person.press("Escape")
    person.tab.keyboard.down("Shift")
    person.drag((20, 225), (600, 390))
    person.tab.keyboard.up("Shift")
    person.press("Delete")
    assert len(person.saved().lines) == 4
    assert exported(person.folder).endswith("\n" + " ".join(TEXTS[:3]))


def test_a_missed_line_is_drawn_and_baselines_are_moved(open_book):
    person = open_book("shapes")
    left, right = leaf().baselines[2][[0, -1]]
    person.click(2)
    person.press("Delete", "d")
    person.drag(right, left)
    page = person.saved()
    line = page.lines[2]
    assert len(page.regions) == 1 and np.abs(line.baseline - [left, right]).max() < 3
    assert ink_share(leaf().own_ink(2), line.polygon) > 0.95 and ink_share(leaf().own_ink(3), line.polygon) < 0.05
    person.drag(line.baseline[0], line.baseline[0] + (60, 6))
    moved = person.saved().lines[2].baseline
    assert np.abs(moved - line.baseline - [(60, 6), (0, 0)]).max() < 3
    person.press("w", "Tab", "Tab", "Shift+ArrowUp", "Enter")
    lifted = person.saved().lines[2].baseline - moved
    assert not lifted[0].any() and lifted[1, 1] < -5
    person.press("d", *["Shift+ArrowDown"] * 4, "Space", *["Shift+ArrowLeft"] * 4, "Enter")
    assert len(person.saved().lines) == 6


def test_text_and_the_page_number_are_typed_and_stay_text(open_book):
    person = open_book("كتاب #1")
    person.press("t", "Control+a")
    person.tab.keyboard.insert_text("ISBN كتاب الأغاني")
    expect(person.tab.locator("#lines textarea").first).to_have_css("direction", "rtl")
    person.press("Enter", "Control+a")
    person.tab.keyboard.insert_text(MARKUP)
    person.press("Escape", "k")
    person.tab.keyboard.insert_text("١٢ ظ")
    person.press("Enter")
    assert [line.text for line in person.saved().lines] == ["ISBN كتاب الأغاني", MARKUP, *TEXTS[2:]]
    assert record(person.folder).label == "١٢ ظ"
    assert f"ISBN كتاب الأغاني {MARKUP}" in exported(person.folder)
    person.press("Control+z")
    person.wait()
    assert record(person.folder).label is None
    person.tab.reload()
    expect(person.tab.locator("#lines textarea").nth(1)).to_have_value(MARKUP)
    assert person.tab.evaluate("window.ran") is None


def test_a_role_goes_to_similar_pages_after_they_are_shown(open_book):
    person = open_book("similar")
    person.click(0)
    person.press("r", "y")
    expect(person.tab.locator("#matches label")).to_contain_text([f"p{n}.png, now paragraph" for n in (1, 2, 3)])
    expect(person.tab.locator("#matches .strip > svg")).to_have_count(3)
    assert record(person.folder, 1).correction is None
    person.tab.locator("#matches input").nth(1).uncheck()
    person.button("Apply")
    assert person.layout(1) == person.layout(3) == "header 0 | paragraph 1 2 3 4"
    assert record(person.folder, 2).correction is None
    person.press("Control+z")
    person.wait()
    assert [bool(record(person.folder, page).correction) for page in range(4)] == [True, False, False, False]


def test_it_opens_at_the_doubtful_page_and_checking_goes_on(open_book):
    person = open_book("checks")
    name = person.tab.locator("#name")
    expect(name).to_have_text("p1.png")
    expect(person.tab.locator("#stage .polygons .uncertain")).to_have_attribute("data-line", "1")
    person.press("Enter")
    expect(name).to_have_text("p2.png")
    assert [record(person.folder, page).checked for page in range(3)] == [False, True, False]
    person.press("Control+z")
    expect(name).to_have_text("p1.png")
    person.wait()
    assert not record(person.folder, 1).checked
    person.button("Checked, next page")
    expect(name).to_have_text("p2.png")
    person.press("Escape")
    expect(person.tab.locator(".card .badge")).to_have_text(["Fine 95%", "Checked", "Fine 95%"])


def test_neither_a_second_tab_nor_a_run_is_overwritten(open_book):
    first, second = open_book("tabs"), open_book("tabs")
    with lock(first.folder):
        first.click(0)
        first.press("h")
        first.wait("Not saved")
    first.press("h")
    first.wait()
    second.press("t", "Control+a")
    second.tab.keyboard.insert_text("باب")
    second.press("Escape")
    second.wait("Not saved")
    expect(second.tab.locator("#notice")).to_contain_text("another tab or a run has changed this page")
    assert stored(first.folder).lines[0].text == TEXTS[0]
    second.press("t", "Escape")  # what was typed is still there
    assert second.saved().lines[0].text == "باب" and second.layout() == "heading 0 | paragraph 1 2 3 4"
    first.press("Control+z")
    first.wait("Not saved")
    assert stored(first.folder).lines[0].text == "باب"


def test_images_and_machine_text_follow_and_a_kill_loses_nothing(tmp_path, new_tab):
    leaf().save(tmp_path / "scans/p.png", truth=False)
    folder = tmp_path / "book"
    result = CliRunner().invoke(main, ["run", str(tmp_path / "scans"), "-o", str(folder), "--ocr", "ara", "-j", "1"])
    assert result.exit_code == 0, result.output
    with reviewing(folder) as (process, address):
        person = Reviewer(tab := new_tab(address), folder)
        tab.goto(address)
        expect(tab.locator("#lines img")).to_have_count(5)
        person.click(1)
        person.press("x", "Enter")
        assert [bool(line.text) for line in person.saved().lines] == [True, False, False, True, True, True]
        expect(tab.locator("#lines img")).to_have_count(6)
        expect(tab.locator("#lines textarea").nth(2)).not_to_have_value("")
        person.press("Control+z")
        person.wait()
        assert record(folder).correction is None and record(folder).lines == 5
        person.press("Control+y")
        person.wait()
        person.press("t", "Control+a")
        tab.keyboard.insert_text("باب")
        person.press("Escape")
        person.wait()
        process.kill()
        process.wait()
        person.press("Delete")
        person.wait("Not saved")
    lines = stored(folder).lines
    assert f"باب {lines[2].text} {lines[3].text}" in exported(folder)
