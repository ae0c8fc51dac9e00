"""The report in Chromium, opened from disk."""
import io
import shutil

import cv2
import numpy as np
import PIL.Image
import pytest
from click.testing import CliRunner
from ocrd import Resolver
from ocrd_models.ocrd_page import parseString
from playwright.sync_api import expect

from ocrd_arabline.cli import main
from ocrd_arabline.report.files import FOLDER
from ocrd_arabline.workspace.ledger import PageRecord, write_ledger
from tests.commands.report.workspaces import annotation, leaf

MARKUP = "</script><img src=x onerror=\"window.ran=1\"><!-- &amp; /* include data */"


def visit(tab, folder, page_id=None):
    tab.goto((folder / "report.html").as_uri() + (f"#page={page_id}" if page_id else ""))
    tab.wait_for_selector("#stage .scan" if page_id else ".card")


def press(tab, *keys):
    for key in keys:
        tab.keyboard.press(key)


def decoded_widths(tab, selector):
    """Waits for the images, and fails if one cannot be loaded."""
    return tab.eval_on_selector_all(selector, """nodes => Promise.all(nodes.map(async node => {
        const image = Object.assign(new Image(), {src: node.getAttribute("src") ?? node.getAttribute("href")});
        await Promise.all([image.decode(), node.scrollIntoView(), node.decode()]);
        return image.naturalWidth;
    }))""")


def assert_polygons_hold_the_ink(tab):
    """With the overlays off, the dark pixels on the screen lie where the browser draws the line polygons."""
    assert decoded_widths(tab, "#stage image")
    polygons = tab.evaluate("""() => [...document.querySelectorAll("#stage .polygons polygon")].map(polygon =>
        [...polygon.points].map(point => point.matrixTransform(polygon.getScreenCTM())).map(({x, y}) => [x, y]))""")
    press(tab, "1", "2", "3")
    dark = np.array(PIL.Image.open(io.BytesIO(tab.screenshot())).convert("L")) < 110
    press(tab, "1", "2", "3")
    box = {name: round(value) for name, value in tab.locator("#stage").bounding_box().items()}
    inside = cv2.fillPoly(np.zeros(dark.shape, np.uint8), [np.int32(np.round(points)) for points in polygons], 1)
    stage = np.s_[box["y"]:box["y"] + box["height"], box["x"]:box["x"] + box["width"]]
    assert dark[stage].sum() > 1500
    assert cv2.dilate(inside, np.ones((3, 3)))[stage][dark[stage]].mean() > 0.98
    return [np.array(points) for points in polygons]


@pytest.fixture
def book(workspace, report):
    workspace.page("fine", orientation=1.25)
    workspace.page("poor", conf=0.7)
    workspace.page("worst", conf=0.4, line_confs=[0.9, 0.1])
    workspace.scan("lost")
    report(workspace.folder)
    return workspace.folder


def test_the_overview_puts_bad_pages_first_and_filters(tab, book):
    visit(tab, book)
    names = tab.locator(".card h2")
    expect(names).to_have_text(["lost.png", "worst.png", "poor.png", "fine.png"])
    expect(tab.locator("#headline")).to_have_text("3 of 4 pages need a look")
    expect(tab.locator(".card").nth(1)).to_contain_text("Low confidence: ")
    expect(tab.locator(".card").nth(3)).to_contain_text("4 lines · skew 1.3°")
    assert decoded_widths(tab, ".card img") == [360] * 4
    tab.select_option("#order", "pages")
    expect(names).to_have_text(["fine.png", "poor.png", "worst.png", "lost.png"])
    tab.get_by_role("button", name="Doubtful 2").click()
    expect(names).to_have_text(["poor.png", "worst.png"])
    tab.fill("#search", "WOR")
    expect(names).to_have_text(["worst.png"])


def test_keys_page_in_the_order_of_the_overview_and_back_returns_to_it(tab, book):
    visit(tab, book)
    tab.locator(".card").nth(1).click()
    expect(tab.locator("#name")).to_have_text("worst.png")
    for key, name in [("ArrowRight", "poor"), ("End", "fine"), ("ArrowRight", "fine"), ("Home", "lost"),
                      ("PageDown", "worst"), ("ArrowLeft", "lost")]:
        press(tab, key)
        expect(tab.locator("#name")).to_have_text(f"{name}.png")
    tab.go_back()
    expect(tab.locator(".card").first).to_be_focused()
    press(tab, "Tab", "Enter")
    expect(tab.locator("#lines .uncertain .number")).to_have_text("210%")
    press(tab, "Escape")
    expect(tab.locator("#overview")).to_be_visible()


def test_layers_zoom_and_selection(tab, book):
    visit(tab, book, "poor")
    for key, layer in enumerate(["regions", "polygons", "baselines"], 1):
        expect(tab.locator(f"#stage .{layer}")).to_be_visible()
        press(tab, str(key))
        expect(tab.locator(f"#stage .{layer}")).to_be_hidden()
        tab.check(f"input[name={layer}]")
    expect(tab.locator("#stage .order")).to_be_hidden()
    press(tab, "4")
    expect(tab.locator("#stage .order text:visible")).to_have_text(["1", "2", "3", "4"])
    expect(tab.locator("input[name=binarized]")).to_be_disabled()

    scan = tab.locator("#stage .scan")
    fitted = scan.bounding_box()
    press(tab, "+")
    assert scan.bounding_box()["width"] == pytest.approx(1.4 * fitted["width"], abs=1)
    press(tab, "0")
    tab.mouse.move(300, 400)
    tab.mouse.down()
    tab.mouse.move(350, 430)
    tab.mouse.up()
    assert scan.bounding_box()["x"] == pytest.approx(fitted["x"] + 50, abs=1)
    tab.mouse.wheel(0, -100)
    tab.wait_for_function("width => document.querySelector('#stage .scan').getBoundingClientRect().width > width + 50",
                          arg=fitted["width"])
    press(tab, "0")
    assert scan.bounding_box() == fitted

    tab.locator("#stage .polygons polygon").nth(2).click(force=True)
    press(tab, "ArrowUp")
    expect(tab.locator("#lines [aria-current]")).to_contain_text(leaf().lines[1].text)


def test_text_stands_beside_its_line_and_runs_right_to_left(tab, workspace, report):
    for name, text in (("arabic", "ISBN كتاب الأغاني"), ("latin", "A book.")):
        workspace.page(name, text=text)
    report(workspace.folder)
    for name, direction in (("latin", "ltr"), ("arabic", "rtl")):
        visit(tab, workspace.folder, name)
        expect(tab.locator("#lines .text").first).to_have_css("direction", direction)
    press(tab, "s")
    strip, text = (tab.locator(f"#lines .{part}").first.bounding_box() for part in ("strip", "text"))
    assert text["x"] + text["width"] <= strip["x"]
    assert strip["y"] < text["y"] + text["height"] / 2 < strip["y"] + strip["height"]


def test_names_text_and_causes_stay_text(tab, workspace, report):
    name = "صفحة <b>'1' #2?%41&\\ \".png"
    workspace.page("p", name, text=MARKUP)
    write_ledger(workspace.folder, [
        PageRecord("p", MARKUP + name, "p", 0, "done", image=f"IMG/{name}", page_xml="SEG/p.xml"),
        PageRecord("q&page=#%", "bad\udcff.png", "q", 1, "failed", cause=MARKUP)])
    folder = workspace.folder.rename(workspace.folder.with_name("<i>كتاب #1 100%"))
    report(folder)
    visit(tab, folder)
    assert tab.text_content("#title") == folder.name
    assert tab.locator(".card h2").all_text_contents() == ["bad\ufffd.png", MARKUP + name]
    tab.locator(".card").first.click()
    expect(tab.locator("#reasons")).to_have_text(f"Failed: {MARKUP}.")
    press(tab, "ArrowRight")
    expect(tab.locator("#lines .text")).to_have_text([MARKUP] * 4)
    assert decoded_widths(tab, "#stage image") == [620]
    assert tab.evaluate("window.ran") is None and tab.locator("b, i, img[src=x]").count() == 0


def test_overlays_fit_scans_of_every_kind(tab, workspace, report):
    exif = PIL.Image.Exif()
    exif[274] = 6
    kinds = {"group4.tif": (~leaf().ink, {"compression": "group4"}), "wavelets.jp2": (leaf().gray, {}),
             "twelve-bits.png": (leaf().gray.astype(np.uint16) * 16, {}), "tagged.jpg": (leaf().image, {"exif": exif}),
             "tagged.png": (leaf().image, {"exif": exif}), "deep-colour.png": (leaf().image, {})}
    for number, (name, (pixels, options)) in enumerate(kinds.items()):
        workspace.result(f"p{number}", annotation(workspace.scan(f"p{number}", name, pixels, **options)))
    cv2.imwrite(str(workspace.folder / "IMG/deep-colour.png"), leaf().image.astype(np.uint16) * 16)
    for page_id, page in report(workspace.folder).items():
        assert page["state"] == "fine"
        visit(tab, workspace.folder, page_id)
        assert_polygons_hold_the_ink(tab)


@pytest.mark.parametrize("level", ["page", "region"])
def test_a_turned_page_stands_upright_and_images_that_ocrd_turned_and_cropped_fit(tab, workspace, report, level):
    page = leaf().rotated(97)
    image = workspace.scan("p", pixels=page.image)
    height, width = page.gray.shape
    border = f'<Border><Coords points="30,20 {width - 9},20 {width - 9},{height - 5} 30,{height - 5}"/></Border>'
    xml = annotation(image, page, orientation=-97).replace("<ReadingOrder>", border + "<ReadingOrder>")
    ocrd = Resolver().workspace_from_url(str(workspace.folder / "mets.xml"))
    element = parseString(xml.encode(), silence=True).Page
    picture, coords, _ = ocrd.image_from_page(element, "p", fill="white")
    if level == "region":
        picture, coords = ocrd.image_from_segment(element.TextRegion[0], picture, coords, fill="white")
    workspace.file("p", "BIN", "BIN/p.tif", np.array(picture.convert("L")) > 128, "image/tiff")
    derived = f'<AlternativeImage filename="BIN/p.tif" comments="{coords["features"]},binarized"/>'
    place = "<Border>" if level == "page" else 'type="paragraph">'
    workspace.result("p", xml.replace(place, derived + place if level == "page" else place + derived))
    report(workspace.folder)
    visit(tab, workspace.folder, "p")
    polygons = assert_polygons_hold_the_ink(tab)
    assert all(np.ptp(polygon[:, 0]) > 7 * np.ptp(polygon[:, 1]) for polygon in polygons)
    assert polygons[0][:, 1].mean() < polygons[-1][:, 1].mean()
    press(tab, "5")
    expect(tab.locator("#stage .binarized image")).to_be_visible()
    assert_polygons_hold_the_ink(tab)


def test_the_report_of_a_run_works_after_the_workspace_has_moved(tab, tmp_path):
    leaf().rotated(3).save(tmp_path / "scans/صفحة 1.tif", truth=False)
    (tmp_path / "scans/empty.jpg").touch()
    result = CliRunner().invoke(main, ["run", str(tmp_path / "scans"), "-o", str(tmp_path / "out"), "-j", "1"])
    assert "1 page done, 4 lines, 1 failed" in result.output
    shutil.rmtree(tmp_path / "scans")
    folder = (tmp_path / "out").rename(tmp_path / "moved here")
    visit(tab, folder)
    expect(tab.locator(".card").first).to_contain_text("the file is empty")
    tab.locator(".card").last.click()
    expect(tab.locator("#lines img")).to_have_count(4)
    assert min(decoded_widths(tab, "#lines img")) > 400
    press(tab, "5")
    assert len(decoded_widths(tab, "#stage image")) == 2


def test_a_report_taken_from_its_workspace_says_so(tab, book):
    shutil.rmtree(book / FOLDER)
    visit(tab, book)
    tab.locator(".card").last.click()
    expect(tab.locator("#message")).to_contain_text("Keep the report in its workspace")


def test_3000_pages_cost_the_browser_a_screenful(tab, workspace, report):
    workspace.page("P0")
    write_ledger(workspace.folder, [PageRecord(f"P{n}", f"page{n}.png", f"page{n}", n, "done", image="IMG/P0.png",
                                               page_xml="SEG/P0.xml") for n in range(3000)])
    report(workspace.folder)
    assert (workspace.folder / "report.html").stat().st_size < 1_000_000
    visit(tab, workspace.folder)
    tab.evaluate("document.getElementById('scroller').scrollTop = 1e7")
    expect(tab.locator(".card h2").last).to_have_text("page2999.png")
    assert tab.locator(".card").count() < 50
    tab.locator(".card").last.click()
    expect(tab.locator("#position")).to_have_text("3,000 of 3,000")
    press(tab, "Home", "Escape")
    expect(tab.locator(".card").first).to_contain_text("page0.png")


def test_roles_pictures_and_the_border_are_drawn(workspace, report, tab):
    picture = '<ImageRegion id="i"><Coords points="5,5 40,5 40,40 5,40"/></ImageRegion>'
    picture += ('<TableRegion id="t"><Coords points="50,5 90,5 90,40 50,40"/><TextRegion id="c">'
                '<Coords points="50,5 70,5 70,40 50,40"/><Roles><TableCellRole rowIndex="0" columnIndex="1"/></Roles>'
                '</TextRegion></TableRegion>')
    border = '<Border><Coords points="1,1 600,1 600,300 1,300"/></Border>'
    xml = annotation(workspace.scan("p")).replace('type="paragraph"', 'type="footnote"')
    workspace.result("p", xml.replace("</Page>", f"{border}{picture}</Page>"))
    report(workspace.folder)
    visit(tab, workspace.folder, "p")
    expect(tab.locator("#stage .regions text")).to_have_text(["footnote", "image", "table"])
    expect(tab.locator("#stage .regions .cell")).to_have_text("Row 1, column 2")
    expect(tab.locator("#stage .regions :is(.border, polygon[data-role=figure])")).to_have_count(2)
