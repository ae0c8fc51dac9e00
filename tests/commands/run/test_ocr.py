"""`--ocr`, with the real Tesseract."""
from difflib import SequenceMatcher

import PIL.Image

import samples
from tests.commands.run.support import assert_valid, content, page_files, run, scans


def test_each_page_gets_its_text_in_logical_order(tmp_path, tesseract, monkeypatch):
    monkeypatch.delenv("TESSDATA_PREFIX")  # the system's models are found without it
    page = samples.plain(lines=4, size=36)
    (tmp_path / "in").mkdir()
    PIL.Image.fromarray(page.bent().rotated(2).gray).save(tmp_path / "in" / "ورقة 1.png")
    PIL.Image.fromarray(samples.blank(400, 500).gray).save(tmp_path / "in" / "blank.png")
    out = tmp_path / "out"
    assert run(tmp_path / "in", "-o", out, "--ocr", "ara").exit_code == 0
    read = (out / "OCR-D-ARABLINE-TXT" / "ورقة_1.txt").read_text(encoding="utf-8").splitlines()
    for line, text in zip(page.lines, read, strict=True):
        assert SequenceMatcher(None, line.text, text).ratio() > 0.75, text
        assert text in page_files(out)[1].read_text()
    assert (out / "OCR-D-ARABLINE-TXT" / "blank.txt").read_text() == ""
    assert_valid(out)

    (out / "OCR-D-ARABLINE-TXT" / "blank.txt").write_text("corrected")
    assert run(tmp_path / "in", "-o", out).exit_code == 0
    assert "OCR-D-ARABLINE-TXT" not in (out / "mets.xml").read_text()
    assert list(content(out / "OCR-D-ARABLINE-TXT").values()) == [b"corrected"]


def test_a_missing_model_is_reported_before_any_page(tmp_path, tesseract):
    result = run(scans(tmp_path / "in", "p.png"), "-o", tmp_path / "out", "--ocr", "ara+klingon")
    assert result.exit_code == 2
    assert "no model 'klingon'" in result.output
    assert "apt install tesseract-ocr-klingon" in result.output
    assert not (tmp_path / "out").exists()
