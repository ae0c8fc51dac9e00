"""Reading PAGE and ALTO as tools and people write them."""
import pytest

from ocrd_arabline.page.pagexml import read_document, record_of
from ocrd_arabline.workspace.layout_file import read_layout

BOX = [[10, 20], [90, 20], [90, 50], [10, 50]]
BASELINE = [[10, 40], [90, 40]]
LINE = '<TextLine><Coords points="10,20 90,20 90,50 10,50"/><Baseline points="10,40 90,40"/></TextLine>'


def page(body, version="2019-07-15"):
    return (f'<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/{version}">'
            f'<Page imageFilename="صفحة.png" imageWidth="100" imageHeight="200">{body}</Page></PcGts>')


def alto(body, size='WIDTH="100" HEIGHT="200"'):
    return f'<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#"><Layout><Page {size}>{body}</Page></Layout></alto>'


def points(pairs):
    return "".join(f'<Point x="{x}" y="{y}"/>' for x, y in pairs)


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "p.xml").write_bytes(text.encode(encoding))
        return read_layout(tmp_path / "p.xml")
    return read


@pytest.mark.parametrize("text", [
    page(f"<TextRegion>{LINE}</TextRegion>"),
    page(f"<TableRegion><TableCell><!-- a note -->{LINE}</TableCell></TableRegion>", "2013-07-15"),
    page(f"<TextLine><Coords>{points(BOX)}</Coords><Baseline>{points(BASELINE)}</Baseline></TextLine>", "2010-03-19"),
    alto('<TextLine BASELINE="10 40 90 40"><Shape><Polygon POINTS="10 20 90 20 90 50 10 50"/></Shape></TextLine>'),
    alto('<TextLine BASELINE="10.0,40  90,40.0 " HPOS="10" VPOS="20" WIDTH="80" HEIGHT="30"/>'),
    alto('<TextLine BASELINE="40" HPOS="10" VPOS="20" WIDTH="80" HEIGHT="30"/>'),
    alto('<TextLine BASELINE="160" HPOS="40" VPOS="80" WIDTH="320" HEIGHT="120"/>', 'WIDTH="400" HEIGHT="800"'),
], ids=["page", "table", "page-2010", "alto", "alto-box", "alto-height", "alto-other-unit"])
def test_every_form_gives_the_same_line(read, text):
    (line,) = read(text).fitted((100, 200)).lines
    assert (line.polygon.tolist(), line.baseline.tolist()) == (BOX, BASELINE)


@pytest.mark.parametrize(("declared", "encoding"), [("UTF-8", "utf-8-sig"), ("UTF-16", "utf-16"), ("UTF-8", "utf-16"),
                                                    ("windows-1256", "cp1256")])
def test_encodings(read, declared, encoding):
    layout = read(f'<?xml version="1.0" encoding="{declared}"?>\r\n{page(LINE)}\r\n', encoding)
    assert (layout.image, layout.lines[0].baseline.tolist()) == ("صفحة.png", BASELINE)


def test_nested_reading_order_comes_before_the_order_in_the_file(read):
    regions = "".join(f'<TextRegion id="r{y}"><TextLine><Baseline points="0,{y} 9,{y}"/></TextLine></TextRegion>'
                      for y in range(4))
    order = """<ReadingOrder><OrderedGroup><RegionRefIndexed index="10" regionRef="r1"/><OrderedGroupIndexed index="2">
        <RegionRefIndexed index="1" regionRef="r2"/><RegionRefIndexed index="0" regionRef="r3"/>
        </OrderedGroupIndexed></OrderedGroup></ReadingOrder>"""
    assert [line.baseline[0, 1] for line in read(page(order + regions)).lines] == [3, 2, 1, 0]


def test_the_bottom_of_a_box_is_no_baseline(read):
    assert read(alto('<TextLine BASELINE="50" HPOS="10" VPOS="20" WIDTH="80" HEIGHT="30"/>')).lines[0].baseline is None


def test_a_baseline_of_one_place_is_none(read):
    assert read(page('<TextLine><Baseline points="5,5 5,5"/></TextLine>')).lines[0].baseline is None


@pytest.mark.parametrize(("text", "cause"), [
    ("", "empty"),
    (page(LINE)[:-20], "truncated"),
    ("<html/>", "neither PAGE nor ALTO"),
    (page(LINE.replace("90,40", "90")), "x without a y"),
    (page(LINE.replace("90,40", "nan,40")), "must hold coordinates"),
    (alto("</Page><Page>"), "2 pages"),
    (alto('<TextLine HPOS="10,5" VPOS="20" WIDTH="80" HEIGHT="30"/>'), "must hold coordinates"),
    (alto("", "").replace("<Layout>", "<MeasurementUnit>mm10</MeasurementUnit><Layout>"), "unit is mm10"),
], ids=["empty", "truncated", "html", "odd", "nan", "book", "decimal-comma", "unit-without-size"])
def test_faults_name_the_file_and_cause(read, text, cause):
    with pytest.raises(ValueError, match=rf"p\.xml: .*{cause}"):
        read(text)


def test_a_page_of_another_shape_is_refused(read):
    with pytest.raises(ValueError, match="cropped or turned"):
        read(page(LINE)).fitted((200, 100))


def block(name, top, attributes=""):
    return (f'<TextRegion id="{name}" {attributes}><Coords points="0,{top} 90,{top} 90,{top + 9} 0,{top + 9}"/>'
            f'<TextLine id="{name}1"><Baseline points="0,{top + 5} 90,{top + 5}"/></TextLine></TextRegion>')


@pytest.mark.parametrize(("attributes", "kind", "structure"), [
    ("", "", None), ('type="footnote"', "footnote", None),
    ('custom="readingOrder {index:0;} structure {type:marginalia;}"', "marginalia", None),
    ('type="paragraph" custom="structure {type:verse;}"', "paragraph", "verse"),
    ('custom="structure {id:1; type:MarginTextZone;}"', "marginalia", "MarginTextZone"),
    ('custom="structure {type:MainZone:heading#2;}"', "heading", "MainZone:heading#2"),
    ('custom="type {type:header;}"', "header", None),
    ('custom="structure {type:Title;}"', "heading", "Title"),
    ('custom="structure {type:CATCHWORD;}"', "catch-word", "CATCHWORD"),
    ('custom="structure {type:marginTextZone:Footnote;}"', "footnote", "marginTextZone:Footnote"),
    (r'custom="structure {type:my\u0020own;}"', "", "my own")])
def test_types(read, attributes, kind, structure):
    [region] = read(page(block("r", 0, attributes))).page.regions
    assert (region.kind, region.structure) == (kind, structure)


def test_a_table_keeps_its_place_and_is_read_row_by_row(read, tmp_path):
    cells = "".join(block(name, 20).replace("<TextLine", f'<Roles><TableCellRole rowIndex="{row}" '
                                            f'columnIndex="{column}"/></Roles><TextLine')
                    for name, row, column in (("a", 0, 0), ("c", 1, 0), ("b", 0, 1)))
    direct = read(page(f'<TableRegion id="t">{cells}</TableRegion>{block("z", 50)}')).page
    for record in (direct, record_of(read_document(tmp_path / "p.xml"))):
        assert [(region.category, [line.id for line in region.lines]) for region in record.regions] == [
            ("table", ["a1", "b1", "c1"]), ("text", ["z1"])]


@pytest.mark.parametrize("nested", [False, True])
def test_a_table_in_alto_gets_its_cells(read, nested):
    box = 'HPOS="0" VPOS="0" WIDTH="90" HEIGHT="90"'
    cells = f'<TextBlock {box}><TextLine {box}><String CONTENT="a"/><SP/><String CONTENT="b"/></TextLine></TextBlock>'
    [table] = read(alto(f'<ComposedBlock TYPE="table" {box}>{2 * cells * nested}</ComposedBlock>'
                        + 2 * cells * (not nested))).page.regions
    assert (table.category, len(table.cells), [line.text for line in table.lines]) == ("table", 2, ["a b"] * 2)
