"""`arabline export --format images`."""
from dataclasses import replace

import numpy as np
import PIL.Image
import pytest

from tests.commands.export.books import book, region
from tests.commands.export.support import export
from tests.processors.support import small
from tests.scans.pdfs import encoded


@pytest.mark.parametrize("options, mode", [((), "RGB"), (("--tones", "gray"), "L"), (("--tones", "bilevel"), "1")])
def test_a_turned_page_comes_out_upright_in_the_tones_that_are_asked_for(tmp_path, options, mode):
    page = small().rotated(95)
    lines = [replace(line, text="") for line in page.records()]
    folder = book(tmp_path / "book", [region("paragraph", *lines)], scan=encoded(page.image, "PNG", dpi=(300, 300)),
                  angle=-95)
    export(folder, "images", tmp_path / "flat", *options)
    [image] = map(PIL.Image.open, (tmp_path / "flat").iterdir())
    assert image.mode == mode and image.info["dpi"] == pytest.approx((300, 300), abs=0.1)
    ink = np.argwhere(np.asarray(image.convert("L")) < 128)
    assert np.ptp(ink, axis=0) == pytest.approx(np.ptp(np.argwhere(small().ink), axis=0), abs=3)
