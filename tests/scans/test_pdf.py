"""A PDF page is read at the resolution of its writing, or refused by name."""
import zlib

import numpy as np
import pikepdf
import pytest

import samples
from ocrd_arabline.errors import InputError
from ocrd_arabline.sources import pdf
from ocrd_arabline.workspace import scans
from samples.measures import ink_f_measure
from tests.scans.pdfs import Pdf, encoded, group4

PAGE = samples.plain(lines=3, size=28, width=620).cropped(0, 0, 600, 240)
GRAY, INK = PAGE.gray, PAGE.gray < 128
PAPER, BLACK = np.full((60, 150), 235, np.uint8), np.zeros((60, 150), np.uint8)


def on_paper(file, paper=PAPER):
    return file.paint(file.image(paper))


def in_parts(file, pixels, width, height):
    for top in range(0, 240, height):
        for left in range(0, 600, width):
            file.paint(file.image(pixels[top:top + height, left:left + width]), (left, top, width, height))
    return file


def through_a_group(file):
    group = file.file.make_stream(f"{file.width} 0 0 {file.height} 0 0 cm /M Do".encode(), Subtype=pikepdf.Name.Form,
                                  BBox=[0, 0, file.width, file.height], Group={"/S": pikepdf.Name.Transparency},
                                  Resources={"/XObject": {"/M": file.image(INK * np.uint8(255))}})
    file.page.Resources.ExtGState = {"/G": {"/SMask": {"/S": pikepdf.Name.Luminosity, "/G": group}}}
    return on_paper(file).draw("/G gs").paint(file.image(BLACK))


STORED = {
    "mask": lambda file: on_paper(file).paint(file.image(BLACK, "DCT", Mask=file.image(INK))),
    "soft mask": lambda file: on_paper(file).paint(file.image(BLACK, SMask=file.image(INK * np.uint8(255)))),
    "soft mask of a group": through_a_group,
    "mask on one pixel": lambda file: on_paper(file, PAPER[:1, :1]).paint(
        file.image(BLACK[:1, :1], Mask=file.image(INK, "JBIG2"))),
    "mask in a form": lambda file: STORED["mask"](file).in_a_form(),
    "stencil": lambda file: on_paper(file).paint(file.image(INK)),
    "small stencils": lambda file: in_parts(on_paper(file), INK, 60, 40),
    "strips": lambda file: in_parts(file, GRAY, 600, 8),
    "tiles": lambda file: in_parts(file, GRAY, 100, 40),
    "JBIG2": lambda file: file.paint(file.image(INK, "JBIG2")),
    "CCITT": lambda file: file.paint(file.image(INK, "CCITTFax")),
    "fax": lambda file: file.paint(file.image(INK[::2], "CCITTFax")),
    "inverted JPEG": lambda file: file.paint(file.image(~GRAY, "DCT", Decode=[1, 0])),
}


@pytest.mark.parametrize("kind", STORED)
def test_the_writing_keeps_its_pixels(tmp_path, kind):
    page = pdf.read_page(STORED[kind](Pdf(GRAY.shape)).save(tmp_path / "a.pdf"), 0)
    assert page.scan.image.shape == GRAY.shape and not page.scan.negative and page.jpeg is None
    resampled = kind in ("fax", "soft mask of a group")
    assert ink_f_measure(INK, page.scan.image < 128) > (0.8 if resampled else 0.97)


@pytest.mark.parametrize("draw, dpi", [
    (lambda file: file.text(), 300),
    (lambda file: file.text(size=6), 432),
    (lambda file: on_paper(file).text(), 300),
    (lambda file: on_paper(file, PAPER[:1, :1]).text(), 300),
    (lambda file: on_paper(file).draw("9 9 m " + "10 20 20 20 30 10 c " * 60 + "f"), 300),
    (lambda file: on_paper(file).paint(file.image(INK[60:90, 300:400]), (300, 60, 100, 30)), 300),
    (lambda file: file.paint(file.image(GRAY)).paint(file.image(GRAY), (0, 0, 60, 24)), 300),
    (lambda file: on_paper(file).text(mode=3), 75),
], ids=["type", "small type", "type on a coarse ground", "type on one pixel", "outlines", "one word", "logo", "hidden"])
def test_type_and_small_images_get_the_resolution_that_they_need(tmp_path, draw, dpi):
    assert pdf.read_page(draw(Pdf(GRAY.shape)).save(tmp_path / "a.pdf"), 0).scan.dpi == pytest.approx(dpi, rel=0.01)


@pytest.mark.parametrize("before, after", [("", ""), ("", "BT /F 9 Tf 3 Tr (a) Tj ET"), ("BT /F 9 Tf (a) Tj ET", "")],
                         ids=["alone", "invisible text", "text beneath"])
def test_a_page_that_is_one_jpeg_is_stored_as_it_is(tmp_path, before, after):
    file = Pdf(GRAY.shape)
    file.draw(before).paint(file.image(GRAY, "DCT")).draw(after)
    name, _ = scans.store(file.save(tmp_path / "a.pdf", encryption=pikepdf.Encryption(owner="x")), None, tmp_path, "p")
    assert name.endswith(".jpg") and (tmp_path / name).read_bytes() == encoded(GRAY, "JPEG", quality=90)


@pytest.mark.parametrize("key, value, shape", [("/Rotate", 90, (600, 240)), ("/CropBox", [0, 0, 72, 57.6], (240, 300))])
def test_a_turned_or_cropped_jpeg_is_shown_as_in_a_viewer(tmp_path, key, value, shape):
    file = Pdf(GRAY.shape)
    file.paint(file.image(GRAY, "DCT")).page[key] = value
    assert pdf.read_page(file.save(tmp_path / "a.pdf"), 0).scan.image.shape == shape


@pytest.mark.parametrize("count, cause", [(1_000_000, "limit of 20000 pages"), (500, "claims 500 pages and holds 1")])
def test_a_false_page_count_is_refused(tmp_path, count, cause):
    path = Pdf(GRAY.shape).save(tmp_path / "a.pdf")
    path.write_bytes(path.read_bytes().replace(b"/Count 1", b"/Count %d" % count))
    with pytest.raises(InputError, match=cause):
        scans.list_frames(path)


def looping(file):
    form = file.in_a_form().page.Resources.XObject.X
    form.write(b"/X Do")
    form.Resources = file.page.Resources
    return file


@pytest.mark.parametrize("draw, cause", [
    (lambda file: file.paint(file.image(GRAY, "DCT", encoded(GRAY, "JPEG")[:4000] + b"\xff\xd9")), "JPEG data"),
    (lambda file: file.paint(file.image(GRAY, "DCT", encoded(GRAY, "JPEG")[:4000])).text(), "JPEG data"),
    (lambda file: file.paint(file.image(GRAY, "Flate", zlib.compress(GRAY.tobytes())[:3000])), "damaged"),
    (lambda file: file.paint(file.image(INK, "CCITTFax", group4(INK)[:300] + bytes(400) + group4(INK)[700:])), "fax"),
    (lambda file: file.draw("/Gone Do"), "an image of the page is missing"),
    (looping, "nested without end"),
    (lambda file: file.paint(file.image(np.broadcast_to(BLACK[0, 0], (30000, 30000)), data=b"x")), "400 megapixels"),
])
def test_a_damaged_or_oversized_page_is_named(tmp_path, draw, cause):
    with pytest.raises(InputError, match=f"a.pdf: .*{cause}"):
        pdf.read_page(draw(Pdf(GRAY.shape)).save(tmp_path / "a.pdf"), 0)


def test_a_password_is_asked_for(tmp_path):
    with pytest.raises(InputError, match="needs a password"):
        pdf.count_pages(Pdf(GRAY.shape).save(tmp_path / "a.pdf", encryption=pikepdf.Encryption(user="x", owner="x")))


@pytest.mark.parametrize("value", ["filled", ""])
def test_a_filled_field_is_drawn_over_the_scan_and_a_comment_is_not(tmp_path, value):
    file = Pdf(GRAY.shape)
    file.paint(file.image(np.full_like(GRAY, 235), "DCT"))
    look = file.file.make_stream(b"0 0 20 10 re f", Subtype=pikepdf.Name.Form, BBox=[0, 0, 20, 10])
    field, comment = (file.file.make_indirect(pikepdf.Dictionary(Subtype=kind, Rect=box, AP={"/N": look}, F=4))
                      for kind, box in ((pikepdf.Name.Widget, [0, 0, 20, 10]), (pikepdf.Name.Stamp, [99, 0, 119, 10])))
    field.Parent = file.file.make_indirect(pikepdf.Dictionary(FT=pikepdf.Name.Tx, T="name", V=value, Kids=[field]))
    file.page.Annots, file.file.Root.AcroForm = [field, comment], pikepdf.Dictionary(Fields=[field.Parent])
    page = pdf.read_page(file.save(tmp_path / "a.pdf"), 0)
    assert (page.jpeg is None) == (page.scan.image[-20, 40] < 50) == bool(value)
    assert page.scan.image[-20, 450] > 200
