"""Thumbnails, pixels that are not square, and files that have lost data."""
import struct
import sys
import zlib
from pathlib import Path

import numpy as np
import PIL.Image
import PIL.TiffImagePlugin
import pillow_jxl  # noqa: F401 - lets Pillow write the format
import pytest

import samples
from ocrd_arabline.errors import InputError
from ocrd_arabline.imaging import images
from ocrd_arabline.imaging.images import frame_of_page, open_image, read_image
from ocrd_arabline.imaging.proportions import true_line
from ocrd_arabline.workspace import scans
from tests.scans.pdfs import encoded

GRAY = samples.plain(lines=3, size=28, width=620).cropped(0, 0, 600, 240).gray
JPEG, END = encoded(GRAY, "JPEG", quality=90), b"\xff\xd9"


def tiff(path, *frames):
    with PIL.TiffImagePlugin.AppendingTiffWriter(path, True) as file:
        for pixels, tags in frames:
            PIL.Image.fromarray(pixels).save(file, "TIFF", tiffinfo=tags)
            file.newFrame()
    return path


@pytest.mark.parametrize("mark", [{254: 1}, {255: 2}, {}], ids=["marked", "marked the old way", "unmarked"])
@pytest.mark.parametrize("order", [1, -1], ids=["first", "last"])
def test_a_thumbnail_is_never_the_page(tmp_path, caplog, mark, order):
    path = tiff(tmp_path / "a.tif", *[(GRAY[::5, ::5], mark), (GRAY, {})][::order])
    assert np.array_equal(read_image(path).image, GRAY) and scans.list_frames(path) is None
    assert frame_of_page(path, 0) == (order == 1)
    assert ("thumbnail" in caplog.text) == (order == 1)
    with open_image(path) as picture:
        assert picture.size == (600, 240)
    assert np.array_equal(PIL.Image.open(tmp_path / scans.store(path, None, tmp_path, "p")[0]), GRAY)


def test_a_small_slip_is_a_page_and_too_many_pages_are_refused(tmp_path, monkeypatch):
    frames = (GRAY, {}), (GRAY[:100, :100], {}), (GRAY, {})
    assert scans.list_frames(tiff(tmp_path / "a.tif", *frames)) == [0, 1, 2]
    monkeypatch.setattr(images, "MAX_PAGES", 2)
    with pytest.raises(InputError, match="limit of 2 pages"):
        scans.list_frames(tiff(tmp_path / "b.tif", *frames))


@pytest.mark.parametrize("name, pixels, options", [
    ("a.tif", GRAY[::2] > 128, {"dpi": (200, 100), "compression": "group3"}),
    ("a.png", GRAY[:, ::2], {"dpi": (100, 200)}),
    ("a.jpg", GRAY[::2], {"dpi": (200, 100)}),
    ("turned.tif", np.rot90(GRAY[::2]), {"dpi": (100, 200), "tiffinfo": {274: 6}}),
])
def test_a_stored_scan_has_square_pixels(tmp_path, name, pixels, options):
    PIL.Image.fromarray(pixels).save(tmp_path / name, **options)
    stored = PIL.Image.open(tmp_path / scans.store(tmp_path / name, None, tmp_path, "p")[0])
    assert stored.size == (600, 240) and stored.info["dpi"] == pytest.approx((200, 200), abs=0.2)
    assert np.corrcoef(np.ravel(stored), GRAY.ravel())[0, 1] > 0.8


@pytest.mark.parametrize("dpi", [(204, 196), (300, 1), (300, 0)])
def test_a_slight_or_absurd_difference_of_resolutions_is_ignored(tmp_path, dpi):
    PIL.Image.fromarray(GRAY).save(tmp_path / "a.tif", dpi=dpi)
    assert read_image(tmp_path / "a.tif", upright=True).image.shape == GRAY.shape


@pytest.mark.parametrize("end, shape", [((9, 0), (40, 100)), ((0, 9), (20, 200))], ids=["level", "upright"])
def test_a_line_is_stretched_the_way_that_its_pixels_are_long(end, shape):
    assert true_line(GRAY[:20, :100], np.array([(0, 0), end]), 2).shape == shape


def short_png():
    chunks = b"IDAT" + zlib.compress(np.pad(GRAY[:120], ((0, 0), (1, 0))).tobytes()), b"IEND"
    return encoded(GRAY, "PNG")[:33] + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)


def zeroed(data):
    third = len(data) // 3
    return data[:third] + bytes(third) + data[2 * third:]


@pytest.mark.parametrize("data", [
    pytest.param(JPEG[:6000] + END, id="half a JPEG, with its end marker"),
    pytest.param(JPEG[:6000] + JPEG[8000:], id="a JPEG without its middle"),
    pytest.param(JPEG[:6000] + bytes(60000), id="a JPEG that ends in zeros"),
    pytest.param(zeroed(JPEG), id="a JPEG with a hole"),
    pytest.param(encoded(GRAY, "JPEG", progressive=True)[:5000] + END, id="half a progressive JPEG"),
    pytest.param(short_png(), id="half a PNG, with its end marker"),
    pytest.param(zeroed(encoded(GRAY > 128, "TIFF", compression="group4")), id="a fax with a hole"),
])
def test_a_file_with_data_missing_is_named_as_damaged(tmp_path, data):
    (tmp_path / "scan").write_bytes(data)
    with pytest.raises(InputError, match="scan: .*damaged"):
        read_image(tmp_path / "scan")


@pytest.mark.parametrize("data", [JPEG[:-2], JPEG + bytes(999), JPEG[:-2] + bytes(999) + END,
                                  JPEG[:20] + b"ab" + JPEG[20:]], ids=["no end", "tail", "padding", "junk"])
def test_an_odd_jpeg_that_has_lost_nothing_is_read(tmp_path, data):
    (tmp_path / "scan").write_bytes(data)
    assert np.abs(read_image(tmp_path / "scan").image.astype(int) - GRAY).mean() < 2


HEIC = Path(__file__).parent / "files" / "turned.heic"
"""96 x 64 pixels with a dark bar at the top left, to be turned clockwise, as a phone stores an upright picture."""


def test_a_phones_heic_is_stored_upright(tmp_path):
    name, scan = scans.store(HEIC, None, tmp_path, "p")
    assert name.endswith(".png") and scan.image.shape == (96, 64, 3)
    assert scan.image[16, 52].max() < 60 < scan.image[16, 12].min()


def test_jpeg_xl_is_read_and_refused_if_it_is_cut_short(tmp_path):
    (path := tmp_path / "a.jxl").write_bytes(data := encoded(GRAY, "JXL", lossless=True, effort=1))
    assert np.array_equal(scans.store(path, None, tmp_path, "p")[1].image, GRAY)
    path.write_bytes(data[:len(data) // 2])
    with pytest.raises(InputError, match="a.jxl.*damaged"):
        read_image(path)


@pytest.mark.parametrize("module, content", [("pi_heif", HEIC.read_bytes()), ("pillow_jxl", b"\xff\x0a" + bytes(9))],
                         ids=["HEIC", "JPEG XL"])
def test_without_the_extra_the_refusal_names_it(tmp_path, monkeypatch, module, content):
    monkeypatch.setitem(sys.modules, module, None)
    (tmp_path / "a").write_bytes(content)
    with pytest.raises(InputError, match=r"ocrd_arabline\[formats\]"):
        read_image(tmp_path / "a")
