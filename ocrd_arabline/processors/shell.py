"""What the OCR-D processors share: reading a page, running a step on it, and saving the result."""
import json
import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path
from typing import Any, ClassVar

import click
import cv2
import PIL.Image

from ..startup import keep_memory, lasting_imports

with lasting_imports():
    from ocrd import OcrdPageResult, OcrdPageResultImage, Processor, ResourceNotFoundError
    from ocrd.decorators import ocrd_cli_options, ocrd_cli_wrap_processor
    from ocrd.processor.base import MissingInputFile
    from ocrd_models.ocrd_page import PcGtsType, to_xml
    from ocrd_utils import MIMETYPE_PAGE, config, make_file_id

    from ..analysis.model import load_model
    from ..errors import InputError
    from ..imaging.images import open_image, read_image
    from ..page.pagexml import new_page, read_document
    from ..parameters import Parameters, complete
    from ..pipeline.pixels import Pixels
    from ..workspace.locate import find_scan
    from ..workspace.lock import Busy, lock
    from ..workspace.names import is_remote, local_name
    from .chain import NewImage, process_document
    from .handover import Handover, sweep
    from .mets_index import is_plain, speed_up
    from .parameters import read_parameters


class StepProcessor(Processor):
    """An OCR-D processor around steps of the pipeline. It keeps nothing from one page to the next."""

    name: ClassVar[str]
    precedes_lines: ClassVar[bool] = False
    """Whether a later step can use its analysis."""

    def __init__(self, *args: Any, parameter: Parameters | None = None, **options: Any) -> None:
        super().__init__(*args, **options)
        if parameter is not None:
            self.parameter = complete(self.name, parameter)  # refuses wrong ones in plainer words than OCR-D would

    @property
    def executable(self) -> str:
        return f"ocrd-arabline-{self.name}"

    def settings(self) -> dict[str, Parameters]:
        """The steps to run, each with all its parameters."""
        return {self.name: complete(self.name, self.parameter)}

    def setup(self) -> None:
        self._settings = self.settings()
        for step, values in self._settings.items():
            if values.get("model"):
                self._settings[step] = {**values, "model": self._find_model(values["model"])}
        if config.OCRD_MAX_PARALLEL_PAGES > 1:
            cv2.setNumThreads(1)  # or each page's process would start a thread for every core

    def process_workspace(self, workspace: Any) -> None:
        sweep()
        speed_up(workspace.mets)
        super().process_workspace(workspace)

    def _find_model(self, name: str) -> str:
        try:
            path = Path(self.resolve_resource(name)).absolute()
        except ResourceNotFoundError:
            raise InputError(f"{name}: there is no such model file, nor such a resource of OCR-D") from None
        load_model(path)  # refuses a damaged file before any page is begun
        return str(path)

    def process_page_pcgts(self, *input_pcgts: Any, page_id: str | None = None) -> OcrdPageResult:
        """The result is a new PAGE file for each page, with the derived images beside it."""
        result = OcrdPageResult(input_pcgts[0])
        for image in self._run(input_pcgts[0], "new"):
            picture = PIL.Image.fromarray(~image.pixels if image.pixels.dtype == bool else image.pixels)
            if image.dpi:
                picture.info["dpi"] = image.dpi, image.dpi
            result.images.append(OcrdPageResultImage(picture, image.suffix, image.element))
        return result

    def process_page_file(self, *input_files: Any) -> None:
        # OCR-D's own version cannot read all PAGE files, drops a page with a mere log line, and encodes slowly.
        source, group = input_files[0], self.output_file_grp
        self.logger.info("processing page %s", source.pageId)
        name = local_name(Path(self.workspace.directory), str(source.local_filename or source.url or ""))
        if not name and not source.local_filename:
            if config.OCRD_MISSING_INPUT == "ABORT":
                raise MissingInputFile(source.fileGrp, source.pageId, source.mimetype)
            self.logger.error("skipping page %s, whose file in %s is not downloaded", source.pageId, source.fileGrp)
            return
        file_id = source.ID if source.fileGrp == group else make_file_id(source, group)
        if config.OCRD_EXISTING_OUTPUT != "OVERWRITE" and next(self.workspace.mets.find_files(ID=file_id), None):
            raise FileExistsError(f"the file {file_id} exists already; use --overwrite to replace it")
        pcgts = self._read(source, name or str(source.local_filename))
        for image in self._run(pcgts, f"{group}/{file_id}"):
            self._save(f"{file_id}_{image.suffix}", ".png", "image/png", source, image.png())
        pcgts.pcGtsId = file_id
        self.add_metadata(pcgts)
        self._save(file_id, ".xml", MIMETYPE_PAGE, source, to_xml(pcgts).encode())

    def _read(self, source: Any, name: str) -> PcGtsType:
        folder = Path(self.workspace.directory)
        if not (source.mimetype or "").startswith("image"):
            pcgts = read_document(folder / name)
            page = pcgts.Page
            if not (is_remote(page.imageFilename) and self._locate(page.imageFilename).is_file()):
                page.imageFilename = find_scan(folder, page.imageFilename, name, (page.imageWidth, page.imageHeight),
                                               self._images(source.pageId))
            return pcgts
        with open_image(folder / name) as picture:
            return new_page(name, *picture.size)

    def _images(self, page_id: str) -> Iterator[str]:
        """The page's images in the METS, looked up only when they are asked for."""
        for image in self.workspace.mets.find_files(pageId=page_id, mimetype="//image/.*"):
            yield str(image.local_filename or image.url)

    def _run(self, pcgts: Any, prefix: str) -> list[NewImage]:
        scan = self._locate(pcgts.get_Page().imageFilename)
        handover = Handover(scan)
        pixels = Pixels(read_image(scan), self._locate, handover)
        images = self.process_pixels(pcgts, pixels, prefix)
        if self.precedes_lines:
            handover.leave(pixels)
        else:
            handover.clear()
        return images

    def process_pixels(self, pcgts: PcGtsType, pixels: Pixels, prefix: str) -> list[NewImage]:
        """Change the document, and return its new images. Their file names start with `prefix`."""
        return process_document(pcgts, pixels, self._settings, prefix).images

    def _locate(self, name: str) -> Path:
        """The path of a file that a PAGE document names. One that the METS lists by URL is fetched by OCR-D."""
        path = Path(self.workspace.directory, local_name(Path(self.workspace.directory), name) or name)
        if name and not os.path.exists(path) and (listed := next(self.workspace.mets.find_files(url=name), None)):
            return Path(self.workspace.directory, self.workspace.download_file(listed).local_filename)
        return path

    def _save(self, file_id: str, extension: str, mimetype: str, source: Any, content: bytes) -> None:
        name = f"{self.output_file_grp}/{file_id}{extension}"
        # Forced, since an interrupted run may have left some of the page's images.
        self.workspace.add_file(self.output_file_grp, file_id=file_id, page_id=source.pageId, local_filename=name,
                                mimetype=mimetype, content=content, force=True)


def command(processor: type[StepProcessor]) -> click.Command:
    """The standard OCR-D command line of a processor. It also takes parameter files that are not plain UTF-8."""
    @click.command()
    @ocrd_cli_options
    def cli(**options: Any) -> None:
        keep_memory()
        mets = os.path.join(options.get("working_dir") or "", options.get("mets") or "")
        if options.get("input_file_grp") and is_plain(mets, selecting=bool(options.get("page_id"))):
            os.environ.setdefault("OCRD_METS_CACHING", "true")
        try:
            options["parameter"] = [_as_json(value, processor) for value in options["parameter"]]
            with _shared_lock(options):
                ocrd_cli_wrap_processor(processor, **options)
        except (InputError, Busy) as error:
            raise click.ClickException(str(error)) from error

    return cli


def _shared_lock(options: dict[str, Any]) -> AbstractContextManager[Any]:
    """OCR-D saves the METS as it read it at the start, which would undo an import or a run that came in between."""
    folder = Path(options.get("working_dir") or "", options.get("mets") or "").parent
    return lock(folder, shared=True) if options.get("input_file_grp") and folder.is_dir() else nullcontext()


def _as_json(value: str, processor: type[StepProcessor]) -> str:
    """What `-p` names: JSON itself, a file, or a preset among OCR-D's resources."""
    if not os.path.exists(value):
        if "{" in value or not value.strip():
            return value
        with suppress(ResourceNotFoundError):
            value = processor(None).resolve_resource(value)
    return json.dumps(read_parameters(value))
