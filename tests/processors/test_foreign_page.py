"""PAGE from other tools, and as people save it."""
import re

import pytest
from lxml import etree

from ocrd_arabline.errors import InputError
from ocrd_arabline.page.pagexml import read_document
from samples.measures import match_polygons
from tests.processors.support import (
    assert_baselines,
    box,
    document,
    geometry,
    lines,
    points,
    small,
    truth,
    two_blocks,
)

UPPER, LOWER = box(60, 25, 600, 200), box(60, 335, 600, 510)


@pytest.mark.parametrize("version", ["2010-03-19", "2013-07-15", "2017-07-15", "2018-07-15"])
def test_older_namespaces(book, version):
    xml = truth(small(), baselines=False).replace("2019-07-15", version)
    if version < "2013":
        xml = re.sub(r'<Coords points="([^"]*)"/>', lambda match: "<Coords>" + re.sub(
            r"(\d+),(\d+)", r'<Point x="\1" y="\2"/>', match[1]) + "</Coords>", xml)
    page = book.add(small(), xml).run("textline-segment", "baseline")
    assert [line.TextEquiv[0].Unicode for line in lines(page)] == [line.text for line in small().lines]
    assert_baselines(small(), page)
    book.assert_valid()


@pytest.mark.parametrize("body, owners", [
    pytest.param(f'<TableRegion id="t">{box(50, 15, 610, 520)}<TextRegion id="a">{UPPER}</TextRegion>'
                 f'<TextRegion id="b">{LOWER}</TextRegion></TableRegion>', "aaabbb", id="table"),
    pytest.param(f'<TableRegion id="t">{box(50, 15, 610, 520)}<TableCell id="a" row="0" col="0">{UPPER}</TableCell>'
                 f'<TableCell id="b" row="1" col="0">{LOWER}</TableCell></TableRegion>', "aaabbb", id="Transkribus"),
    pytest.param(f'<TextRegion id="a">{box(50, 15, 610, 520)}<TextRegion id="b">{LOWER}</TextRegion></TextRegion>',
                 "aaabbb", id="nested"),
    pytest.param(f'<TextRegion id="a">{box(50, 15, 610, 520)}</TextRegion><TextRegion id="b">{LOWER}</TextRegion>',
                 "aaabbb", id="overlapping"),
    pytest.param(f'<TextRegion id="a">{UPPER}</TextRegion><TableRegion id="t">{LOWER}</TableRegion>', "aaarrr",
                 id="table without cells"),
    pytest.param(f'<Border>{box(40, 10, 620, 260)}</Border>', "rrr", id="border"),
    pytest.param(f'<TextRegion id="a">{box(-20, -5, 900.5, 200)}</TextRegion>', "aaa", id="beyond the scan"),
])
def test_lines_go_into_the_right_regions(book, body, owners):
    page = book.add(two_blocks(), document(two_blocks(), body)).run()
    found = sorted(lines(page), key=lambda line: points(line.Coords)[:, 1].mean())
    assert match_polygons(two_blocks(), [points(line.Coords) for line in found]) == list(range(len(owners)))
    assert "".join(line.parent_object_.id[0] for line in found) == owners
    book.assert_valid()


def test_broken_outlines_are_mended_or_passed_over_by_id(book, caplog):
    body = ('<TextRegion id="bow"><Coords points="60,25 600,25 600,200 20,200 30,215 60,190"/></TextRegion>'
            '<TextRegion id="flat"><Coords points="10,250 300,250 600,250 10,250"/></TextRegion>'
            '<TextRegion id="none"><Coords points=""/></TextRegion>'
            '<TextRegion id="corners"><Coords points="60,335 600,510"/></TextRegion>')
    page = book.add(two_blocks(), document(two_blocks(), body)).run()
    assert {region.id: len(region.TextLine) for region in page.TextRegion} == {
        "bow": 3, "flat": 0, "none": 0, "corners": 3}
    assert "mended the broken outline of bow" in caplog.text and "passing over flat" in caplog.text


def test_a_line_shaped_as_a_bow_tie_still_gets_its_baseline_and_image(book):
    line = '<TextLine id="l"><Coords points="60,60 560,110 560,60 60,110"/></TextLine>'
    book.add(small(), document(small(), f'<TextRegion id="r">{box(0, 0, 600, 300)}{line}</TextRegion>'))
    [line] = lines(book.run("baseline", "dewarp"))
    assert line.Baseline and line.AlternativeImage
    book.assert_valid()


def test_text_and_all_other_annotation_survive(book):
    text = "<TextEquiv conf=\"0.5\"><Unicode>قال &lt;b&gt; &amp; 'x'</Unicode></TextEquiv>"
    body = f"""<Border>{box(5, 5, 635, 555)}</Border><PrintSpace>{box(9, 9, 630, 550)}</PrintSpace>
      <ReadingOrder><OrderedGroup id="o" caption="c"><RegionRefIndexed index="0" regionRef="b"/>
        <UnorderedGroupIndexed id="u" index="1"><RegionRef regionRef="a"/></UnorderedGroupIndexed></OrderedGroup>
      </ReadingOrder>
      <Relations><Relation id="x" type="link"><SourceRegionRef regionRef="a"/><TargetRegionRef regionRef="b"/>
      </Relation></Relations>
      <TextRegion id="a" type="heading" custom="structure {{type:title;}}" primaryLanguage="Arabic">{UPPER}
        <TextLine id="l" comments="doubtful">{box(70, 40, 590, 85)}<Word id="w">{box(500, 42, 580, 83)}{text}</Word>
          {text}<TextStyle bold="true"/><UserDefined><UserAttribute name="hand" value="B"/></UserDefined></TextLine>
        {text}</TextRegion>
      <TextRegion id="b">{LOWER}</TextRegion><SeparatorRegion id="s">{box(60, 260, 600, 264)}</SeparatorRegion>"""
    xml = document(two_blocks(), body, 'type="content"')
    book.add(two_blocks(), xml).run()

    def facts(root):
        return {(etree.QName(element).localname, element.getparent().get("id"), fact)
                for element in root.find("{*}Page").iter()
                for fact in (*element.items(), (element.text or "").strip())}

    assert facts(etree.fromstring(xml.encode())) - facts(etree.parse(book.files()[0])) == set()
    book.assert_valid()


@pytest.mark.parametrize("name", ["1.png", r"C:\Scans\1.png"])
def test_the_scan_is_found_when_named_without_its_folder_or_by_another_path(book, name):
    assert book.add(small(), truth(small()).replace("IMG/1.png", name)).run("binarize").imageFilename == "IMG/1.png"


@pytest.mark.parametrize("save", [
    pytest.param(lambda text: text.encode("utf-8-sig"), id="byte-order mark"),
    pytest.param(lambda text: text.encode("utf-16"), id="UTF-16 that claims UTF-8"),
    pytest.param(lambda text: text.replace("UTF-8", "UTF-16").encode("utf-16-be"), id="UTF-16 without a mark"),
    pytest.param(lambda text: text.replace("UTF-8", "windows-1256").encode("cp1256", "xmlcharrefreplace"), id="cp1256"),
    pytest.param(lambda text: ("\n" + text).replace("\n", "\r\n").encode(), id="Windows line ends, blank first line"),
])
def test_however_the_file_was_saved(book, other_book, save):
    page = book.add(small(), save(truth(small()))).run("baseline")
    assert geometry(page) == geometry(other_book.add(small(), truth(small())).pages()[0])
    assert [line.TextEquiv[0].Unicode for line in lines(page)] == [line.text for line in small().lines]


@pytest.mark.parametrize("spoil, cause", [
    (lambda text: "", "the file is empty"),
    (lambda text: text[:700], "truncated"),
    (lambda text: "<alto/>", "not PAGE-XML"),
    (lambda text: text.replace('imageWidth="620"', 'imageWidth="wide"'), "not valid"),
    (lambda text: text.replace("imageFilename", "image"), "no imageFilename"),
])
def test_a_bad_file_is_refused_by_name_and_cause(book, spoil, cause):
    with pytest.raises(InputError, match=f"GIVEN/1.xml: .*{cause}"):
        book.add(small(), spoil(truth(small()))).run("baseline")


@pytest.mark.parametrize("doctype", ['[<!ENTITY note SYSTEM "{}/note.txt">]', 'SYSTEM "{}/notes.dtd"'])
def test_external_entities_are_never_loaded(tmp_path, doctype):
    (tmp_path / "note.txt").write_text("private")
    (tmp_path / "notes.dtd").write_text('<!ENTITY note "private">')
    xml = document(small(), "").replace("<PcGts", f"<!DOCTYPE PcGts {doctype.format(tmp_path)}><PcGts")
    (tmp_path / "page.xml").write_text(xml.replace("<Creator>x", "<Creator>&note;"))
    with pytest.raises(InputError, match="entities are never loaded"):
        read_document(tmp_path / "page.xml")
