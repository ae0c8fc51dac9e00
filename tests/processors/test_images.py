"""Image files of every kind give the same lines, or a clear refusal."""
import io
import struct
import tracemalloc
import zlib

import cv2
import numpy as np
import PIL.Image
import pytest

from ocrd_arabline.errors import InputError
from ocrd_arabline.imaging.images import encode_png, read_image
from samples.measures import baseline_distance, ink_f_measure, match_baselines
from tests.processors.support import (
    Book,
    assert_baselines,
    encoded,
    geometry,
    ink_of,
    lines,
    points,
    small,
    truth,
)


def colour():
    return PIL.Image.fromarray(small().image)


def deep(values, bits, dtype=np.uint16):
    return (values * ((2**bits - 1) / 255)).round().astype(dtype)


def white_is_zero(picture, **options):
    """A TIFF whose samples are inverted, and whose tag says so."""
    inverted = ~np.asarray(picture)
    data = encoded(inverted, ".tif", **options)
    tag = struct.pack("<HHI", 262, 3, 1)
    assert data.count(tag + b"\1\0") == 1
    return data.replace(tag + b"\1\0", tag + b"\0\0")


def transparent(mode):
    """Black under transparent corners, as other steps leave it."""
    alpha = np.full(small().ink.shape, 255, np.uint8)
    alpha[:45, :200] = alpha[-45:, -200:] = 0
    pixels = np.atleast_3d(small().image if mode == "RGBA" else small().gray)
    return PIL.Image.fromarray(np.dstack([pixels * (alpha[..., None] > 0), alpha]))


FILES = {
    "grey.png": lambda: encoded(small().gray),
    "colour.JPG": lambda: encoded(small(), ".jpg", quality=90),
    "progressive grey.jpg": lambda: encoded(small().gray, ".jpg", quality=90, progressive=True),
    "with a tail.jpg": lambda: encoded(small(), ".jpg", quality=90) + bytes(100),
    "cmyk.jpg": lambda: encoded(colour().convert("CMYK"), ".jpg", quality=90),
    "cmyk.tif": lambda: encoded(colour().convert("CMYK"), ".tif"),
    "lzw.tif": lambda: encoded(small(), ".tif", compression="tiff_lzw"),
    "1 bit.png": lambda: encoded(small().gray > 150),
    "group 4.tif": lambda: encoded(small().gray > 150, ".tif", compression="group4"),
    "group 4, white is zero.tif": lambda: white_is_zero(small().gray > 150, compression="group4"),
    "white is zero.tif": lambda: white_is_zero(small().gray),
    "16 bits, white is zero.tif": lambda: white_is_zero(deep(small().gray, 16)),
    "no resolution.jp2": lambda: encoded(small(), ".jp2"),
    "16 bits.jp2": lambda: encoded(deep(small().gray, 16), ".jp2"),
    "lossy.webp": lambda: encoded(small(), ".webp", quality=90, method=0),
    "12 bits.tif": lambda: encoded(deep(small().gray, 12), ".tif"),
    "16 bits.png": lambda: encoded(deep(small().gray, 16)),
    "16 bits in 32.tif": lambda: encoded(deep(small().gray, 16, np.int32), ".tif"),
    "float.tif": lambda: encoded(small().gray / np.float32(255), ".tif"),
    "12 bits colour.tif": lambda: cv2.imencode(".tif", deep(small().image[..., ::-1], 12))[1].tobytes(),
    "16 bits colour.png": lambda: cv2.imencode(".png", deep(small().image[..., ::-1], 16))[1].tobytes(),
    "palette.png": lambda: encoded(colour().quantize(64)),
    "transparent grey.png": lambda: encoded(transparent("LA")),
    "transparent colour.png": lambda: encoded(transparent("RGBA")),
    "negative.png": lambda: encoded(~small().gray),
    "1 bit negative.tif": lambda: encoded(small().gray <= 150, ".tif", compression="group4"),
    "صفحة 'أولى' \"١\" & <2>.PNG": lambda: encoded(small()),
}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    book = Book(tmp_path_factory.mktemp("clean")).add(small())
    page = book.run()
    assert_baselines(small(), page)
    return page, ink_of(book.picture(page, 0))


@pytest.fixture(scope="module")
def assorted(tmp_path_factory):
    book = Book(tmp_path_factory.mktemp("assorted"))
    for name, make in FILES.items():
        stem, _, suffix = name.rpartition(".")
        book.add(make(), suffix=f".{suffix}", name=stem)
    book.run()
    return book, dict(zip(FILES, book.pages(), strict=True))


@pytest.mark.parametrize("name", FILES)
def test_the_same_page_gives_the_same_lines(assorted, clean, name):
    book, pages = assorted
    page = pages[name]
    assert page.imageFilename == f"IMG/{name}" and len(lines(page)) == 4
    for line, expected in zip(lines(page), lines(clean[0]), strict=True):
        assert baseline_distance(points(expected.Baseline), points(line.Baseline)) < 2
        assert np.median(book.picture(line)) > 180 and np.min(book.picture(line)) < 100
    assert ink_f_measure(clean[1], ink_of(book.picture(page, 0))) > 0.8


@pytest.mark.parametrize("dpi", [None, 72, 600, 1200])
def test_the_dpi_tag_changes_no_line_and_stays_with_every_image(book, clean, dpi):
    page = book.add(small(), **({"dpi": (dpi, dpi)} if dpi else {})).run()
    assert geometry(page) == geometry(clean[0])
    tags = [PIL.Image.open(path).info.get("dpi", [None])[0] for path in book.folder.glob("STEP*/*.png")]
    assert tags == [dpi and pytest.approx(dpi, abs=0.1)] * 6


def test_the_dpi_parameter_overrides_the_tag(book):
    page = book.add(small(), dpi=(72, 72)).run("binarize", dpi=400)
    assert book.picture(page).info["dpi"] == pytest.approx((400, 400), abs=0.1)


def turned_by_exif():
    exif = PIL.Image.Exif()
    exif[274] = 6
    return encoded(small(7).rotated(-90), ".jpg", exif=exif, quality=90)


def test_coordinates_refer_to_stored_pixels_and_an_exif_rotation_is_reported(book, caplog):
    page = book.add(turned_by_exif(), suffix=".jpg").run()
    assert "1.jpg: the EXIF rotation is ignored" in caplog.text
    assert_baselines(small(7).rotated(-90), page)
    book.assert_valid()


def test_the_exif_rotation_is_applied_on_request(tmp_path):
    (tmp_path / "a.jpg").write_bytes(turned_by_exif())
    assert np.abs(read_image(tmp_path / "a.jpg", upright=True).image.astype(int) - small(7).image).mean() < 3


def test_a_large_page_needs_no_binarization_and_few_bytes_a_pixel(book):
    book.add(encoded(cv2.resize(small().gray, None, fx=8, fy=8), ".jpg"), suffix=".jpg")
    tracemalloc.start()
    try:
        page = book.run("deskew", "textline-segment", "baseline", "dewarp")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert match_baselines(small(), [points(line.Baseline) / 8 for line in lines(page)]) == [0, 1, 2, 3]
    assert peak < 16 * page.imageWidth * page.imageHeight


def claiming(width, height):
    """A PNG whose header gives another size."""
    data = encoded(np.zeros((8, 8), np.uint8))
    header = b"IHDR" + struct.pack(">II", width, height) + data[24:29]
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]


@pytest.mark.parametrize("make, suffix, cause", [
    (lambda: b"", ".png", "the file is empty"),
    (lambda: b"<html>", ".jpg", "not an image"),
    (lambda: encoded(small())[:9000], ".png", "truncated"),
    (lambda: encoded(small(), ".jpg")[:9000], ".jpg", "truncated"),
    (lambda: encoded(small(), ".tif")[:9000], ".tif", "truncated"),
    (lambda: encoded(small(), ".jp2")[:9000], ".jp2", "truncated"),
    (lambda: encoded(small(), ".tif", save_all=True, append_images=[colour()]), ".tif", "holds 2 pages"),
    (lambda: claiming(25000, 25000), ".png", "limit .* 400 megapixels"),
    (lambda: claiming(40000, 10), ".png", "32000 pixels a side"),
])
def test_a_bad_image_is_refused_by_name_and_cause(book, make, suffix, cause):
    with pytest.raises(InputError, match=f"IMG/1{suffix}: .*{cause}"):
        book.add(make(), suffix=suffix).run("binarize")
    assert book.workspace.mets.file_groups == ["IMG"]


def test_the_other_pages_go_on_after_a_bad_one(book, monkeypatch, caplog):
    monkeypatch.setenv("OCRD_MISSING_OUTPUT", "SKIP")
    monkeypatch.setenv("OCRD_MAX_MISSING_OUTPUTS", "0.5")
    book.add(small()).add(b"junk").add(small()).run("binarize")
    assert [page.imageFilename for page in book.pages()] == ["IMG/1.png", "IMG/3.png"]
    assert "IMG/2.png: the file is damaged" in caplog.text


def test_a_missing_scan_is_named(book):
    with pytest.raises(InputError, match="gone.png: No such file"):
        book.add(small(), truth(small()).replace("IMG/1.png", "gone.png")).run("dewarp")


def test_a_missing_derived_image_is_worked_out_again(book, caplog, clean):
    (book.folder / book.add(small()).run("binarize").AlternativeImage[0].filename).unlink()
    assert geometry(book.run("deskew", "textline-segment", "baseline")) == geometry(clean[0])
    assert "working from the scan instead" in caplog.text


@pytest.mark.parametrize("shape", [(1, 1), (5, 13), (40, 16), (7, 9, 3)])
def test_our_png_is_read_back_by_pillow_and_opencv(shape):
    pixels = np.random.default_rng(0).integers(0, 256, shape, np.uint8)
    cases = [(pixels, pixels), (pixels[:, ::-1], pixels[:, ::-1])]
    for given, expected in cases + [(pixels < 99, (pixels >= 99) * 255)] * (pixels.ndim == 2):
        data = encode_png(given, 300)
        assert np.array_equal(PIL.Image.open(io.BytesIO(data)).convert("RGB" if given.ndim == 3 else "L"), expected)
        decoded = cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_UNCHANGED)
        assert np.array_equal(np.atleast_3d(decoded)[..., ::-1], np.atleast_3d(expected))
