"""Workspaces of rendered pages, and what the processors make of them."""
import io
import logging
from functools import cache
from pathlib import Path

import numpy as np
import PIL.Image
from ocrd import Resolver, run_processor
from ocrd_models.ocrd_page import parse
from ocrd_utils import MIMETYPE_PAGE
from ocrd_validators import WorkspaceValidator
from scipy.ndimage import binary_dilation

import samples
from ocrd_arabline.processors.baseline import ArablineBaseline
from ocrd_arabline.processors.binarize import ArablineBinarize
from ocrd_arabline.processors.crop import ArablineCrop
from ocrd_arabline.processors.deskew import ArablineDeskew
from ocrd_arabline.processors.dewarp import ArablineDewarp
from ocrd_arabline.processors.preprocess import ArablinePreprocess
from ocrd_arabline.processors.textline_segment import ArablineTextlineSegment
from samples.measures import match_baselines, match_polygons

PROCESSORS = {processor.name: processor for processor in (
    ArablineCrop, ArablineBinarize, ArablineDeskew, ArablineTextlineSegment, ArablineBaseline, ArablineDewarp)}
STEPS = tuple(PROCESSORS)
PROCESSORS["preprocess"] = ArablinePreprocess
_TYPES = {".png": "png", ".jpg": "jpeg", ".tif": "tiff", ".jp2": "jp2", ".webp": "webp"}


@cache
def small(lines=4):
    return samples.plain(lines=lines, size=28, width=620)


@cache
def two_blocks(angle=0):
    """Regions r0 and r1 of three lines each; the lower one may be turned."""
    canvas = samples.Canvas(640, 560)
    canvas.block(570, 70, 480, 3, size=28)
    canvas.block(570, 380, 480, 3, size=28, angle=angle)
    return canvas.page()


def encoded(picture, suffix=".png", **options):
    """The file of a rendered page, an array or a Pillow image."""
    picture = picture.image if isinstance(picture, samples.Page) else picture
    picture = PIL.Image.fromarray(picture) if isinstance(picture, np.ndarray) else picture
    stream = io.BytesIO()
    picture.save(stream, PIL.Image.registered_extensions()[suffix], **{"compress_level": 1, **options})
    return stream.getvalue()


def truth(page, **options):
    """A page's PAGE as text, for a book that holds it alone."""
    return page.xml("IMG/1.png", **options).decode()


def document(page, body, attributes="", version="2019-07-15"):
    """PAGE for the same, with this content."""
    height, width = page.ink.shape
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/{version}">
<Metadata><Creator>x</Creator><Created>2020-01-01T00:00:00</Created><LastChange>2020-01-01T00:00:00</LastChange>
</Metadata><Page imageFilename="IMG/1.png" imageWidth="{width}" imageHeight="{height}" {attributes}>{body}</Page>
</PcGts>"""


def box(left, top, right, bottom):
    return f'<Coords points="{left},{top} {right},{top} {right},{bottom} {left},{bottom}"/>'


class Book:
    """A workspace. Each step that is run reads what the one before wrote."""

    def __init__(self, folder):
        self.folder = Path(folder)
        self.workspace = Resolver().workspace_from_nothing(str(folder))
        self.workspace.mets.unique_identifier = "book"
        self.group = "IMG"

    def add(self, picture, xml=None, suffix=".png", name=None, **options):
        number = len(self.workspace.mets.physical_pages) + 1
        self.workspace.add_file(
            "IMG", file_id=f"IMG_{number}", page_id=f"p{number}", mimetype=f"image/{_TYPES[suffix.lower()]}",
            local_filename=f"IMG/{name or number}{suffix}",
            content=picture if isinstance(picture, bytes) else encoded(picture, suffix.lower(), **options))
        if xml is not None:
            self.group = "GIVEN"
            self.workspace.add_file("GIVEN", file_id=f"GIVEN_{number}", page_id=f"p{number}", mimetype=MIMETYPE_PAGE,
                                    local_filename=f"GIVEN/{number}.xml", content=xml)
        self.workspace.save_mets()
        return self

    def run(self, *steps, level=None, **parameters):
        """Run some steps, or all, and return the first page."""
        logging.basicConfig()  # OCR-D takes a handler for granted
        parameters |= {"level-of-operation": level} if level else {}
        for step in steps or STEPS:
            output = f"STEP{len(self.workspace.mets.file_groups)}"
            run_processor(PROCESSORS[step], workspace=self.workspace, input_file_grp=self.group,
                          output_file_grp=output, parameter=dict(parameters))
            self.group = output
        return self.pages()[0]

    def reload(self, group):
        """Take up what another process wrote."""
        self.workspace.reload_mets()
        self.group = group
        return self

    def files(self):
        files = self.workspace.mets.find_all_files(fileGrp=self.group, mimetype=MIMETYPE_PAGE)
        return [self.folder / file.local_filename for file in sorted(files, key=lambda file: int(file.pageId[1:]))]

    def pages(self):
        return [parse(str(path), silence=True).get_Page() for path in self.files()]

    def edited(self, old, new):
        """Change the first page by hand."""
        text = self.files()[0].read_text("utf-8")
        assert old in text
        self.files()[0].write_text(text.replace(old, new), "utf-8")
        return self

    def picture(self, element, index=-1):
        """One of an element's derived images."""
        return PIL.Image.open(io.BytesIO((self.folder / element.AlternativeImage[index].filename).read_bytes()))

    def crop(self, *elements, **options):
        """What OCR-D hands a consumer for a page, a region of it, or a line of that: the image and its place."""
        image, place, _ = self.workspace.image_from_page(elements[0], "p1", fill="white", **options)
        for element in elements[1:]:
            image, place = self.workspace.image_from_segment(element, image, place, fill="white", **options)
        return image, place

    def assert_valid(self):
        """As `ocrd workspace validate --page-coordinate-consistency both`, without the hand-made input."""
        report = WorkspaceValidator.validate(Resolver(), str(self.folder / "mets.xml"), skip=["pixel_density"],
                                             page_coordinate_consistency="both", include_fileGrp=[self.group])
        assert report.errors == []


def points(element):
    return np.array([pair.split(",") for pair in element.points.split()], float)


def lines(page):
    return [line for region in page.get_AllRegions(classes=["Text"]) for line in region.TextLine]


def geometry(page):
    """All that must be equal between two runs."""
    return page.orientation, page.conf, [(line.id, line.Coords.points, line.Coords.conf,
                                          line.Baseline and line.Baseline.points) for line in lines(page)]


def features(element):
    return [image.comments for image in element.AlternativeImage]


def ink_of(picture):
    return np.asarray(picture.convert("L")) < 128


def assert_same_ink(ours, theirs):
    """Two pictures agree within the two pixels that OCR-D's own turning is off by."""
    assert np.abs(np.subtract(ours.size, theirs.size)).max() <= 2
    inks = ink_of(ours), ink_of(theirs.crop((0, 0, *ours.size)))
    for one, other in (inks, inks[::-1]):
        assert binary_dilation(other, np.ones((5, 5)))[:-2, :-2][one[:-2, :-2]].mean() > 0.97


def assert_polygons(sample, page):
    """Each true line is found once, in order."""
    assert match_polygons(sample, [points(line.Coords) for line in lines(page)]) == list(range(len(sample.lines)))


def assert_baselines(sample, page):
    assert match_baselines(sample, [points(line.Baseline) for line in lines(page)]) == list(range(len(sample.lines)))


def sharpness(picture):
    """The share of a line image's ink in its fullest fifth of the rows; a level line has most of it there."""
    rows = np.sort((np.asarray(picture.convert("L")) < 140).sum(1))
    return rows[-round(len(rows) / 5):].sum() / rows.sum()
