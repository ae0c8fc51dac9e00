"""The exports against their schemas and the demands of eScriptorium. tests/kraken gives them to Kraken."""
import re
from importlib.resources import files
from pathlib import Path

import numpy as np
import PIL.Image
import pytest
from lxml import etree
from ocrd_validators import XsdPageValidator

import samples
from samples.measures import match_baselines
from tests.commands.export.support import export, pairs
from tests.commands.run.support import page_files
from tests.processors.support import Book, sharpness, small, truth


def valid_page(path):
    assert XsdPageValidator.validate(path).errors == []
    return etree.parse(path).getroot()


def valid_alto(path):
    schema = etree.parse(Path(__file__).with_name("alto-4-2.xsd"))
    schema.find("{*}import").set("schemaLocation", Path(str(files("ocrd_validators") / "xlink.xsd")).as_uri())
    etree.XMLSchema(schema).assertValid(document := etree.parse(path))
    return document.getroot()


def numbers(text):
    """Whole numbers only: eScriptorium takes no others."""
    return np.array([int(number) for number in re.split("[ ,]", text)]).reshape(-1, 2)


def imported(path, form):
    """The image's name, and the id, baseline, polygon and text of each line, from where eScriptorium looks."""
    root = (valid_page if form == "page" else valid_alto)(path)
    assert root.prefix is None
    default = {None: root.nsmap[None]}
    if form == "page":
        return root.find("Page", default).get("imageFilename"), [
            (line.get("id"), *(numbers(line.find(tag, default).get("points")) for tag in ("Baseline", "Coords")),
             " ".join(text.text for text in line.findall("Word/TextEquiv/Unicode", default)
                      or line.findall("TextEquiv/Unicode", default)))
            for line in root.findall("Page/TextRegion/TextLine", default)]
    return root.findtext("Description/sourceImageInformation/fileName", None, default), [
        (line.get("ID"), numbers(line.get("BASELINE")), numbers(line.find("Shape/Polygon", default).get("POINTS")),
         " ".join(string.get("CONTENT") for string in line.findall("String", default)))
        for line in root.findall("Layout/Page/PrintSpace/TextBlock/TextLine", default)]


both = pytest.mark.parametrize("form", ["page", "alto"])


@both
def test_a_run_arrives_beside_its_images_with_the_same_coordinates(workspace, tmp_path, form):
    assert "2 pages exported" in export(workspace, form, tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"vol.2.jpg", "vol.2.xml", "ورقة_1.png", "ورقة_1.xml"}
    for name, original in zip(["vol.2.jpg", "ورقة_1.png"], page_files(workspace), strict=True):
        image, lines = imported((tmp_path / name).with_suffix(".xml"), form)
        source = etree.parse(original)
        assert image == name and len(lines) == 3
        assert (tmp_path / name).read_bytes() == (workspace / source.find("{*}Page").get("imageFilename")).read_bytes()
        assert [(pairs(polygon), pairs(baseline)) for _, baseline, polygon, _ in lines] == [
            (line.find("{*}Coords").get("points"), line.find("{*}Baseline").get("points"))
            for line in source.iter("{*}TextLine")]
    assert "AlternativeImage" not in (tmp_path / "vol.2.xml").read_text("utf-8")


@both
def test_nested_and_faulty_lines_arrive_usable_and_in_reading_order(awkward, tmp_path, form):
    export(awkward, form, tmp_path / "out")
    _, lines = imported(tmp_path / "out" / "1.xml", form)
    assert [(name, text) for name, *_, text in lines] == [(f"l{n}", line.text) for n, line in enumerate(small().lines)]
    for (_, baseline, polygon, _), true in zip(lines, small().lines, strict=True):
        assert (np.diff(baseline[:, 0]) > 0).all() and np.ptp(baseline[:, 0]) > 100
        assert np.abs(baseline[:, 1] - true.baseline[0, 1]).max() < 8
        assert (np.vstack([baseline, polygon]) < small().ink.shape[::-1]).all()


def test_region_types_and_notes_are_kept_in_forms_that_the_importers_parse(awkward, tmp_path):
    export(awkward, "page", tmp_path / "page")
    root = valid_page(tmp_path / "page" / "1.xml")
    assert set(root.xpath("//@custom")) == {"note {text:old;}", "note {text:checked by me;}", "structure {type:table;}"}
    assert root.xpath("//*[local-name()='TextRegion']/@type") == ["heading", "paragraph", "footnote"]
    export(awkward, "alto", tmp_path / "alto")
    root = valid_alto(tmp_path / "alto" / "1.xml")
    labels = {tag.get("ID"): tag.get("LABEL") for tag in root.iter("{*}OtherTag")}
    assert [labels[tag] for tags in root.xpath("//@TAGREFS") for tag in tags.split()] == [
        "heading", "table", "paragraph", "footnote"]


@both
def test_baselines_listed_in_reading_direction_are_turned_round(tmp_path, form):
    xml = re.sub(r'(?<=<Baseline points=")[^"]*', lambda found: " ".join(found[0].split()[::-1]), truth(small()))
    export(Book(tmp_path / "book").add(small(), xml).folder, form, tmp_path / "out")
    baselines = [line[1] for line in imported(tmp_path / "out" / "1.xml", form)[1]]
    assert match_baselines(small(), baselines) == [0, 1, 2, 3]
    assert all(baseline[0, 0] < baseline[-1, 0] for baseline in baselines)


@both
def test_text_stays_text_with_or_without_words(tmp_path, form):
    first = small().lines[0].text
    xml = truth(small(), words=True).replace(f">{first}<", '>&lt;b&gt; &amp; "x"<')
    export(Book(tmp_path / "book").add(small(), xml).folder, form, tmp_path / "out")
    texts = [line[3] for line in imported(tmp_path / "out" / "1.xml", form)[1]]
    assert texts == ['<b> & "x"', *(line.text for line in small().lines[1:])]


@both
def test_a_blank_page_is_valid(tmp_path, form):
    blank = samples.blank(100, 120)
    export(Book(tmp_path / "book").add(blank, truth(blank)).folder, form, tmp_path / "out")
    assert imported(tmp_path / "out" / "1.xml", form) == ("1.png", [])


def test_a_scan_that_other_tools_would_misread_becomes_a_png(tmp_path):
    xml = truth(small()).replace("1.png", "1.tif")
    export(Book(tmp_path / "book").add(small().gray.astype(np.uint16) * 16, xml, ".tif").folder, "page", tmp_path / "o")
    assert imported(tmp_path / "o" / "1.xml", "page")[0] == "1.png"
    assert np.abs(np.asarray(PIL.Image.open(tmp_path / "o" / "1.png"), int) - small().gray).max() <= 1


def test_lines_are_the_workspaces_own_images_under_names_with_one_dot(workspace, tmp_path):
    export(workspace, "lines", tmp_path)
    names = [f"{stem}_{n:04}.png" for stem in ("vol_2", "ورقة_1") for n in (1, 2, 3)]
    assert sorted(path.name for path in tmp_path.iterdir()) == names
    stored = [name for path in page_files(workspace)
              for name in etree.parse(path).xpath("//*[local-name()='TextLine']/*/@filename")]
    for name, original in zip(names, stored, strict=True):
        assert np.array_equal(PIL.Image.open(tmp_path / name), PIL.Image.open(workspace / original))


def test_lines_are_straightened_if_need_be_and_have_their_text_if_there_is_any(tmp_path):
    bent = small().bent(wave=0.025)
    xml = truth(bent).replace(bent.lines[1].text, "")
    export(Book(tmp_path / "book").add(bent, xml).folder, "lines", tmp_path / "out")
    assert {path.name: path.read_text("utf-8") for path in (tmp_path / "out").glob("*.txt")} == {
        f"1_{n + 1:04}.gt.txt": f"{bent.lines[n].text}\n" for n in (0, 2, 3)}
    assert [sharpness(PIL.Image.open(path)) > 0.4 for path in (tmp_path / "out").glob("*.png")] == [True] * 4
