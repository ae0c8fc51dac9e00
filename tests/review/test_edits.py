"""The edits, on records."""
import random
from dataclasses import replace

import pytest
from ocrd_validators import PageValidator

import samples
from ocrd_arabline.errors import InputError
from ocrd_arabline.geometry import affine, polygons
from ocrd_arabline.geometry.records import Cell, Region
from ocrd_arabline.page.merge import merge
from ocrd_arabline.page.pagexml import record_of
from ocrd_arabline.page.write import document_of
from ocrd_arabline.review import edits
from ocrd_arabline.review.large import with_whole_letters
from ocrd_arabline.review.similar import repeats, spots_of
from samples.measures import ink_share
from tests.review.pages import line, outline, page, region


def prose():
    return page(region("header", line("h", 0, 400, 600)),
                region("paragraph", line("a", 1), line("b", 2), line("c", 3)),
                region("paragraph", line("d", 4), line("e", 5)),
                region("footnote", line("f", 8)))


def table():
    lines = [line(f"t{row}{column}", 10 + row, 520 - 420 * column, 900 - 420 * column)
             for row in range(2) for column in range(2)]
    cells = tuple(region("paragraph", own, cell=Cell(*divmod(index, 2))) for index, own in enumerate(lines))
    return Region(polygons.rectangle(90, 550, 910, 660).astype(int), tuple(lines), "", category="table", id="table",
                  cells=cells)


def drawn(record, row, left=100, right=900, **options):
    new = line(None, row, left, right)
    return edits.add_line(record, new.baseline, new.polygon, **options)


@pytest.mark.parametrize(("ids", "role", "expected"), [
    ("b", "heading", "header h | paragraph a | heading b | paragraph c | paragraph d e | footnote f"),
    ("b", "gloss", "header h | paragraph a c | paragraph d e | footnote f | gloss b"),
    ("ac", "gloss", "header h | paragraph b | paragraph d e | footnote f | gloss a | gloss c"),
    ("e", "footnote", "header h | paragraph a b c | paragraph d | footnote e | footnote f"),
    ("e", "page-number", "header h | paragraph a b c | paragraph d | footnote f | page-number e"),
    ("a", "header", "header h | header a | paragraph b c | paragraph d e | footnote f"),
    ("h", "paragraph", "paragraph h a b c | paragraph d e | footnote f"),
    ("f", "paragraph", "header h | paragraph a b c | paragraph d e | paragraph f"),
    ("de", "verse", "header h | paragraph a b c | verse d e | footnote f"),
    ("f", "حاشية", "header h | paragraph a b c | paragraph d e | حاشية f"),
])
def test_a_role_brings_its_place_in_the_order(ids, role, expected):
    assert outline(edits.set_role(prose(), list(ids), role)) == expected


def columns(order):
    lines = {f"{side}{row}": line(f"{side}{row}", row, *span)
             for side, span in (("r", (520, 900)), ("l", (100, 480))) for row in range(4)}
    return [lines[name] for name in order.split()]


@pytest.mark.parametrize("angle", [0, 90, -7])
@pytest.mark.parametrize("order", ["r0 r1 r2 r3 l0 l1 l2 l3", "r0 l0 r1 l1 r2 l2 r3 l3"])
def test_any_line_of_two_columns_or_of_verse_finds_its_way_back(order, angle):
    turn = affine.shift(500, 500) @ affine.rotation(-angle) @ affine.shift(-500, -500)
    whole = region("paragraph", *columns(order)).mapped(lambda points: affine.apply(turn, points).round().astype(int))
    for name in order.split():
        noted = edits.set_role(page(whole, angle=angle), [name], "marginalia")
        assert [own.id for own in edits.set_role(noted, [name], "paragraph").lines] == order.split()


def test_a_page_that_is_read_from_the_left_has_its_own_order():
    record = page(region("paragraph", line("a", 1, 100, 400)))
    assert outline(drawn(record, 1, 450, 900, right_to_left=False)) == "paragraph a line0001"
    assert outline(drawn(record, 1, 450, 900)) == "paragraph line0001 a"


def test_paragraphs_are_begun_and_joined():
    begun = edits.start_paragraph(prose(), ["c"])
    assert outline(begun) == "header h | paragraph a b | paragraph c | paragraph d e | footnote f"
    assert outline(edits.join_paragraphs(begun, ["e"])) == "header h | paragraph a b | paragraph c d e | footnote f"
    assert outline(edits.join_paragraphs(begun, list("bcd"))) == "header h | paragraph a b c d e | footnote f"


def test_a_paragraph_at_the_head_of_a_page_or_column_goes_on_without_being_merged():
    record = page(region("paragraph", *columns("r0 r1 r2")), region("paragraph", *columns("l0 l1")))
    joined = edits.join_paragraphs(edits.join_paragraphs(record, ["l0"]), ["r0"])
    assert [own.continuation for own in joined.regions] == [True, True]
    assert [own.continuation for own in edits.start_paragraph(joined, ["r0"]).regions] == [False, True]


@pytest.mark.parametrize(("ids", "before", "expected"), [
    ("c", "b", "header h | paragraph a c b | paragraph d e | footnote f"),
    ("de", "a", "header h | paragraph d e | paragraph a b c | footnote f"),
    ("c", "e", "header h | paragraph a b | paragraph d c e | footnote f"),
    ("h", None, "paragraph a b c | paragraph d e | footnote f | header h"),
    ("f", "b", "header h | paragraph a | footnote f | paragraph b c | paragraph d e"),
])
def test_lines_move_and_keep_their_role(ids, before, expected):
    assert outline(edits.move_lines(prose(), list(ids), before)) == expected


def test_split_and_join_keep_the_words_in_order():
    record = page(region("paragraph", line("a", 1, text="واحد اثنان ثلاثة أربعة")))
    split = edits.split_line(record, "a", (700, 130))
    assert [(own.text, own.polygon[:, 0].min() > 690) for own in split.lines] == [
        ("واحد", True), ("اثنان ثلاثة أربعة", False)]
    [joined] = edits.join_lines(split, [own.id for own in split.lines]).lines
    assert joined.text == record.lines[0].text
    assert joined.baseline[[0, -1]].tolist() == record.lines[0].baseline.tolist()


def test_a_drawn_line_takes_the_role_beside_it_or_the_cell_under_it():
    record = edits.delete_lines(replace(prose(), regions=(*prose().regions, table())), ["b", "t01"])
    assert "paragraph a line0001 c" in outline(drawn(record, 2))
    assert "footnote f | footnote line0001" in outline(drawn(record, 9))
    assert [own.id for own in drawn(record, 10, 100, 480).regions[-1].cells[1].lines] == ["line0001"]


def test_a_gloss_does_not_outlive_its_line_or_its_role():
    record = page(region("paragraph", line("a", 1)), region("marginalia", line("g", 2, parent="a"), structure="gloss"))
    assert edits.delete_lines(record, ["a"]).lines[0].parent is None
    assert edits.set_role(record, ["g"], "paragraph").lines[1].parent is None


def test_typed_text_is_one_row_that_xml_can_hold():
    typed = edits.set_text(prose(), "a", " می\u200cروم\x00\n<b>&amp; ")
    assert typed.lines[1].text == "می\u200cروم <b>&amp;"


@pytest.mark.parametrize(("edit", "arguments", "words"), [
    (edits.join_lines, [["a", "b"]], "one above the other"), (edits.join_lines, [["a"]], "Select the pieces"),
    (edits.split_line, ["a", (101, 130)], "too near"), (edits.delete_lines, [["gone"]], "no longer"),
    (edits.join_paragraphs, [["e", "f"]], "same role"),
])
def test_what_makes_no_sense_is_refused_in_words(edit, arguments, words):
    with pytest.raises(InputError, match=words):
        edit(prose(), *arguments)


@pytest.mark.parametrize("seed", range(6))
def test_any_edits_give_valid_page_that_reads_back_the_same(seed):
    dice = random.Random(seed)
    border = polygons.rectangle(80, 50, 920, 700).astype(int)
    document = document_of(replace(prose(), regions=(*prose().regions, table()), border=border))
    for _ in range(15):
        record = record_of(document)
        ids = [own.id for own in record.lines]
        some = dice.sample(ids, min(len(ids), dice.randint(1, 3)))
        edit, *arguments = dice.choice([
            (edits.set_role, some, dice.choice([*edits.ROLES, "own"])), (edits.start_paragraph, some),
            (edits.join_paragraphs, some), (edits.move_lines, some, dice.choice([*ids, None])),
            (edits.split_line, some[0], (dice.randint(100, 900), 0)), (edits.join_lines, some),
            (edits.delete_lines, some[:1]), (drawn, dice.randint(0, 16))])
        try:
            changed = edit(record, *arguments)
        except InputError:
            continue
        merge(document, changed, record)
        assert outline(record_of(document)) == outline(changed)
        if edit in (edits.set_role, edits.start_paragraph, edits.join_paragraphs, edits.move_lines):
            assert sorted(own.id for own in changed.lines) == sorted(ids)
    report = PageValidator.validate(ocrd_page=document, check_baseline=True, check_coords=True)
    assert report.is_valid, report.errors


@pytest.mark.parametrize(("size", "grows"), [(20, False), (150, True)])
def test_an_outline_that_cuts_through_large_letters_grows_round_them(size, grows):
    canvas = samples.Canvas(900, 500)
    baseline = canvas.line("لسان الحال", (450, 250), size=size, anchor="middle", angle=5).baseline
    below = canvas.line(samples.words(8), (450, 350), size=20, anchor="middle")
    canvas.frame(20, 20, 880, 480)
    leaf, usual = canvas.page(), polygons.band(baseline, 22, 10)
    found = with_whole_letters(usual, baseline, leaf.ink | leaf.marks, [below.polygon])
    assert (found is not usual) == grows
    assert ink_share(leaf.own_ink(0), found) > 0.98 and ink_share(leaf.marks, found) == 0


def test_similar_lines_stand_in_the_same_or_the_mirrored_place():
    def leaf(first, kind="paragraph", shift=0):
        lines = [own.mapped(lambda points: points + (0, shift)) for own in (first, line("a", 1), line("b", 2))]
        return spots_of(page(region(kind, lines[0]), region("paragraph", *lines[1:])))

    sample = leaf(line("n", 0, 100, 130), "page-number")[:1]
    assert [spot.id for spot in repeats(sample, leaf(line("n", 0, 830, 900), shift=25))] == ["n"]
    assert repeats(sample, leaf(line("n", 0, 100, 130), "page-number")) == []
    assert repeats(sample, leaf(line("full", 0))) == []
    assert repeats(sample, leaf(line("centred", 0, 480, 520))) == []
    assert repeats(sample, leaf(line("last-words", 3, 100, 130))) == []
