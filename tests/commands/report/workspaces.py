"""Workspaces for the report's tests. Their PAGE files are the samples' truth, so no test depends on a method."""
import json
import re
from functools import cache
from xml.sax.saxutils import escape

import numpy as np
import PIL.Image
from ocrd_models import OcrdMets

import samples
from ocrd_arabline.workspace.mets import PAGE_TYPE


@cache
def leaf():
    return samples.plain(lines=4, size=28, width=620)


def annotation(image, page=None, *, conf=0.95, line_confs=(), orientation=None, text=None, images=(), lines=True):
    """PAGE for an image. `images` are the page's derived images, each as file name and features."""
    xml = (page or leaf()).xml(image, lines=lines).decode()
    attributes = "".join(f' {name}="{value}"' for name, value in (("conf", conf), ("orientation", orientation))
                         if value is not None)
    derived = "".join(f'<AlternativeImage filename="{name}" comments="{features}"/>' for name, features in images)
    xml = re.sub(r"(<Page [^>]*)>", lambda match: f"{match[1]}{attributes}>{derived}", xml)
    for value in line_confs:
        xml = re.sub(r"(<TextLine [^>]*>\s*<Coords) points", rf'\1 conf="{value}" points', xml, count=1)
    return xml if text is None else re.sub("(?<=<Unicode>)[^<]*", lambda _: escape(text), xml)


class Builder:
    """A METS workspace as OCR-D's tools make it: without a ledger."""

    def __init__(self, folder):
        self.folder, self._mets = folder, OcrdMets.empty_mets()

    def file(self, page_id, group, name, content, mimetype, **options):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, np.ndarray):
            PIL.Image.fromarray(content).save(path, **options)
        else:
            path.write_text(content, "utf-8")
        self._mets.add_file(group, ID=f"{group}_{page_id}", pageId=page_id, mimetype=mimetype, local_filename=name)
        (self.folder / "mets.xml").write_bytes(self._mets.to_xml())

    def scan(self, page_id, name=None, pixels=None, **options):
        name = f"IMG/{name or page_id + '.png'}"
        self.file(page_id, "IMG", name, leaf().image if pixels is None else pixels, "image/png", **options)
        return name

    def result(self, page_id, xml, group="SEG"):
        self.file(page_id, group, f"{group}/{page_id}.xml", xml, PAGE_TYPE)

    def page(self, page_id, name=None, **details):
        self.result(page_id, annotation(self.scan(page_id, name), **details))


def overview(folder):
    """The pages of a written report, by their ID."""
    data = re.search(r"const REPORT = (.*);\n", (folder / "report.html").read_text("utf-8"))[1]
    return {page["id"]: page for page in json.loads(data)["pages"]}
