"""Workspaces with text, built from records."""
from dataclasses import replace
from html import escape

import numpy as np
import PIL.Image

from ocrd_arabline.geometry.records import Line, Region
from ocrd_arabline.page.kinds import ELEMENTS, as_custom
from tests.commands.export.support import pairs

SIZE = (1000, 1400)


def line(text, y, left=100, right=900, angle=0, structure=None):
    """40 pixels high, turned anticlockwise about its middle."""
    cos, sin, half = np.cos(np.radians(angle)), np.sin(np.radians(angle)), (right - left) / 2

    def placed(*points):
        return np.array(points) @ [(cos, -sin), (sin, cos)] + (left + half, y)

    return Line(placed((-half, -20), (half, -20), (half, 20), (-half, 20)), placed((-half, 10), (half, 10)),
                text=text, structure=structure)


def region(kind, *lines, **more):
    points = np.concatenate([part.polygon for part in lines])
    (left, top), (right, bottom) = points.min(0), points.max(0)
    return Region(np.array([(left, top), (right, top), (right, bottom), (left, bottom)]), lines, kind, **more)


def empty(category, y):
    return replace(region("", line("", y), category=category), lines=())


def every_kind():
    """A page with a region of each kind, in reading order."""
    return [region("header", line("رأس الصفحة", 40, 300, 700)),
            region("page-number", line("١٢", 40, 100, 160)),
            region("heading", line("الباب <الأول> & ما فيه", 120)),
            region("paragraph", line("قال الشيخ", 200), line("في كتابه", 250)),
            region("paragraph", line("صدر أول", 330, 550), line("عجز أول", 333, 100, 450),
                   line("صدر ثان", 380, 550), line("عجز ثان", 377, 100, 450), structure="verse"),
            region("", line("فصل", 470, 400), line("٥", 470, 100, 150), line("خاتمة", 520, 400),
                   line("٩", 520, 100, 150), category="table"),
            region("caption", line("صورة المؤلف", 700)),
            region("footnote", line("حاشية سفلى", 900)),
            region("marginalia", line("بلغ مقابلة", 1100, 100, 400, angle=40)),
            region("catch-word", line("تعقيبة", 1350, 100, 250)),
            empty("image", 620), empty("separator", 820)]


def book(folder, *pages, scan=None, name="scan.png", labels=(), angle=0):
    """Each page is a list of regions, or None for a page that has only its scan. All share one scan."""
    folder.mkdir(exist_ok=True)
    if scan is None:
        PIL.Image.new("1", SIZE, 1).save(folder / name)
    else:
        (folder / name).write_bytes(scan)
    with PIL.Image.open(folder / name) as picture:
        size = f'imageWidth="{picture.width}" imageHeight="{picture.height}"'
    files, divs = "", ""
    for number, regions in enumerate(pages):
        label = f' ORDERLABEL="{escape(labels[number])}"' if labels else ""
        divs += f'<div TYPE="page" ID="P{number}"{label}><fptr FILEID="scan"/><fptr FILEID="f{number}"/></div>'
        if regions is not None:
            files += _file(f"f{number}", "application/vnd.prima.page+xml", f"{number}.xml")
            (folder / f"{number}.xml").write_text(
                '<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15">'
                f'<Page imageFilename="{name}" {size} orientation="{angle}">'
                '<ReadingOrder><OrderedGroup id="order">'
                + "".join(f'<RegionRefIndexed index="{n}" regionRef="r{n}"/>' for n in range(len(regions)))
                + "</OrderedGroup></ReadingOrder>"
                + "".join(_region(part, f"r{n}") for n, part in enumerate(regions)) + "</Page></PcGts>", "utf-8")
    (folder / "mets.xml").write_text(
        '<mets xmlns="http://www.loc.gov/METS/" xmlns:xlink="http://www.w3.org/1999/xlink"><fileSec>'
        f'<fileGrp USE="IMG">{_file("scan", "image/png", name)}</fileGrp><fileGrp USE="GT">{files}</fileGrp></fileSec>'
        f'<structMap TYPE="PHYSICAL"><div TYPE="physSequence">{divs}</div></structMap></mets>', "utf-8")
    return folder


def _file(name, kind, path):
    place = f'<FLocat LOCTYPE="OTHER" OTHERLOCTYPE="FILE" xlink:href="{path}"/>'
    return f'<file ID="{name}" MIMETYPE="{kind}">{place}</file>'


def _element(tag, name, part, content, kind=""):
    attributes = "".join(f' {key}="{value}"' for key, value in
                         (("id", name), ("type", kind), ("custom", as_custom(part.structure))) if value)
    return f'<{tag}{attributes}><Coords points="{pairs(part.polygon)}"/>{content}</{tag}>'


def _region(part, name):
    content = "".join(_element("TextLine", f"{name}l{n}", member, (
        ("" if member.baseline is None else f'<Baseline points="{pairs(member.baseline)}"/>')
        + f"<TextEquiv><Unicode>{escape(member.text)}</Unicode></TextEquiv>")) for n, member in enumerate(part.lines))
    if part.category == "table":
        content = _element("TextRegion", f"{name}c", part, content)
    return _element(ELEMENTS[part.category], name, part, content, part.kind)
