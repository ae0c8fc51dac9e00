"""A METS whose index is looked up behaves as OCR-D's own, without walking through its files."""
import pytest
from ocrd_models import OcrdMets

from ocrd_arabline.processors.mets_index import speed_up


def book(pages=5):
    mets = OcrdMets.empty_mets(now="2020-01-01T00:00:00")
    for number in range(pages):
        mets.add_file("IMG", ID=f"IMG_{number}", pageId=f"p{number}", mimetype="image/png", local_filename="a.png")
    return OcrdMets(content=mets.to_xml(), cache_flag=True)


def add(mets, name, page, **options):
    return mets.add_file("OUT", ID=name, pageId=page, mimetype="image/png", local_filename="b.png", **options)


def test_it_gives_the_same_file_and_answers():
    def work(mets):
        add(mets, "OUT_1", "p1"), add(mets, "OUT_1", "p1", force=True), add(mets, "OUT_9", "new")
        with pytest.raises(FileExistsError):
            add(mets, "OUT_1", "p1")
        next(mets.find_files(ID="IMG_2")).pageId = "p3"
        mets.remove_file(ID="IMG_1")
        queries = [{"ID": "OUT_1"}, {"ID": "IMG_1"}, {"ID": "//IMG.*"},
                   {"ID": "IMG_2", "fileGrp": "OUT"}, {"pageId": "p3"}]
        return mets.to_xml(), [[(file.ID, file.pageId) for file in mets.find_files(**query)] for query in queries]

    speed_up(fast := book())
    assert type(fast) is not OcrdMets and work(fast) == work(book())


def test_a_new_file_is_added_and_found_without_a_search(monkeypatch):
    speed_up(mets := book())
    for walk in ("find_files", "get_physical_page_for_file", "set_physical_page_for_file"):
        monkeypatch.delattr(OcrdMets, walk)
    add(mets, "OUT_4", "p4", force=True)
    assert next(mets.find_files(ID="OUT_4")).pageId == "p4"
