"""Records into documents: all fields come back, and what a record does not know of stays."""
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pytest
from lxml import etree
from ocrd_models.ocrd_page import parseString, to_xml
from ocrd_validators import PageValidator, XsdPageValidator

from ocrd_arabline.geometry.polygons import rectangle
from ocrd_arabline.geometry.records import Cell, Derived, Line, Page, Region, Word
from ocrd_arabline.page.kinds import unknown_types
from ocrd_arabline.page.merge import merge
from ocrd_arabline.page.pagexml import parse_document, record_of
from ocrd_arabline.page.write import document_of


def line(name, top, **more):
    return Line(rectangle(10, top, 190, top + 20), np.array([[10, top + 15], [190, top + 15]]), id=name, **more)


def region(name, top, *lines, **more):
    return Region(rectangle(5, top - 5, 195, top + 55), lines, id=name, **more)


def plain(value):
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    return value.tolist() if isinstance(value, np.ndarray) else [*map(plain, value)] if type(value) is tuple else value


def valid(document):
    xml = to_xml(document)
    assert XsdPageValidator.validate(xml.encode()).errors == []
    assert PageValidator.validate(ocrd_page=parseString(xml.encode(), silence=True), check_baseline=True).errors == []
    return xml


def test_every_field_comes_back():
    word = Word(rectangle(20, 12, 60, 28), "باب", 0.5, "w", red=True, baseline=np.array([[20, 25], [60, 25]]))
    first = line("a1", 10, text="باب", words=(word,), confidence=0.9, text_confidence=0.5, structure="own",
                 images=(Derived(("dewarped",), "a1.png"),))
    drafted = replace(line("n1", 210), baseline=None, draft=np.array([[10, 225], [190, 225]]))
    cells = [region("c1", 100, line("c11", 100), cell=Cell(0, 0, 2, 1)), region("c2", 100, cell=Cell(0, 1))]
    page = Page((200, 400), (
        region("a", 10, first, line("a2", 40), kind="heading", level=2, script="Arab - Arabic", right_to_left=True),
        region("t", 100, kind="", category="table").with_cells(cells),
        region("n", 210, drafted, kind="footnote", number="٣", continuation=True, right_to_left=False, orientation=3),
        region("g", 300, line("g1", 300, parent="a2"), kind="marginalia", structure="gloss", confidence=0.7),
        region("p", 340, kind="", category="image"),
    ), rectangle(0, 0, 199, 399), 1.5, 0.8, "p.png", "١٢", np.array([[100, 0], [100, 399]]), ("one", "two"),
        corrected=True, checked=True, images=(Derived(("binarized",), "bin.png"),))
    document = document_of(page)
    assert 'rows="2" columns="2"' in valid(document)
    assert plain(record_of(document)) == plain(page)


def text_line(name, top, index, inner=""):
    return (f'<TextLine id="{name}" comments="of {name}" custom="readingOrder {{index:{index};}}">'
            f'<AlternativeImage filename="{name}.png" comments="dewarped"/>'
            f'<Coords points="10,{top} 190,{top} 190,{top + 20} 10,{top + 20}"/>{inner}</TextLine>')


FOREIGN = f"""<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15">
<Page imageFilename="p.png" imageWidth="200" imageHeight="400" primaryLanguage="Arabic">
<ReadingOrder><OrderedGroup id="o" caption="theirs"><RegionRefIndexed index="0" regionRef="a"/>
<RegionRefIndexed index="1" regionRef="b"/></OrderedGroup></ReadingOrder>
<TextRegion id="a" comments="of a" custom="structure {{type:MainZone;}} own {{x:1;}}">
<Coords points="5,5 195,5 195,65 5,65"/>
{text_line("a1", 10, 0, '<Word id="w"><Coords points="20,12 60,12 60,28 20,28"/><TextEquiv><Unicode>old</Unicode>'
           '</TextEquiv></Word><TextEquiv index="1"><Unicode>old</Unicode></TextEquiv>'
           '<TextEquiv index="2"><Unicode>other</Unicode></TextEquiv>')}
{text_line("a2", 40, 1)}<TextEquiv><Unicode>old</Unicode></TextEquiv></TextRegion>
<TextRegion id="b"><Coords points="5,95 195,95 195,155 5,155"/>{text_line("b1", 100, 0)}</TextRegion>
</Page></PcGts>"""


@pytest.fixture
def document():
    return parse_document(etree.fromstring(FOREIGN), "p.xml")


def merged(document, change):
    page = record_of(document)
    merge(document, replace(page, regions=tuple(change(*page.regions))))
    return valid(document), record_of(document)


def layout(page):
    return [(part.id, *(line.id for line in part.lines)) for part in page.regions]


def test_an_unchanged_record_changes_nothing(document):
    before = to_xml(document)
    merge(document, record_of(document))
    assert to_xml(document) == before


def test_regions_and_lines_change_places(document):
    xml, page = merged(document, lambda a, b: [b, replace(a, lines=a.lines[::-1])])
    assert layout(page) == [("b", "b1"), ("a", "a2", "a1")]
    assert xml.index('id="b"') < xml.index('id="a"')


def test_a_line_moves_to_a_new_region_with_all_it_has(document):
    xml, page = merged(document, lambda a, b: [replace(a, lines=a.lines[:1]), b, region(None, 40, a.lines[1])])
    assert layout(page) == [("a", "a1"), ("b", "b1"), ("region0001", "a2")]
    assert all(kept in xml for kept in ("of a2", "a2.png", 'caption="theirs"'))


def test_a_region_grows_round_a_line_that_joins_it(document):
    xml, page = merged(document, lambda a, b: [replace(a, lines=(*a.lines, *b.lines, line(None, 200)))])
    assert layout(page) == [("a", "a1", "a2", "b1", "a_line0001")]
    assert 'regionRef="b"' not in xml


def test_a_new_role_replaces_another_tools_name_for_the_old_one(document):
    xml, page = merged(document, lambda a, b: [replace(a, kind="footnote"), b])
    assert (page.regions[0].kind, page.regions[0].structure) == ("footnote", None)
    assert 'custom="own {x:1;}"' in xml


@pytest.mark.parametrize("text", ["new", None])
def test_no_stale_text_is_left_and_other_readings_stay(document, text):
    xml, page = merged(document, lambda a, b: [a.with_lines(lambda x: replace(x, text=x.text and text)), b])
    assert page.lines[0].text == text
    assert "old" not in xml and "other" in xml


def test_a_line_of_another_shape_loses_its_image(document):
    xml, _ = merged(document, lambda a, b: [a, b.mapped(lambda points: points + 1.2)])
    assert "b1.png" not in xml and "a1.png" in xml


def test_text_becomes_a_table_and_text_again(document):
    _, page = merged(document, lambda a, b: [replace(a, category="table", structure=None), b])
    assert (layout(page), len(page.regions[0].cells)) == ([("a", "a1", "a2"), ("b", "b1")], 1)
    xml, page = merged(document, lambda a, b: [replace(a, category="text", kind="heading"), b])
    assert (layout(page), page.regions[0].kind) == ([("a", "a1", "a2"), ("b", "b1")], "heading")
    assert "TableRegion" not in xml and "of a" in xml and "of a1" in xml


@pytest.mark.parametrize(("own", "regions"), [("InterlinearLine", None), (None, "gloss"), (None, "MainZone:Gloss")])
def test_a_gloss_is_tied_to_the_nearest_line_where_no_file_says(own, regions):
    glosses = [Line(rectangle(50, top, 90, top + 10), structure=own, id=f"g{top}") for top in (30, 50, 330)]
    page = Page((200, 400), (region("a", 10, line("a1", 10), line("a2", 60)),
                             region("g", 10, *glosses, structure=regions, kind="marginalia")), image="p.png")
    assert [line.parent for line in record_of(document_of(page)).lines] == [None, None, "a1", "a2", None]


def test_unknown_types_are_named():
    regions = [region(None, 10, line(None, 10), kind="", structure=name) for name in ("Isnad", "Title", "default")]
    assert unknown_types(record_of(document_of(Page((200, 400), tuple(regions))))) == ["Isnad"]
