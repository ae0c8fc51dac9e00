"""`arabline run`."""
import os
import signal
from pathlib import Path

import click

from ...jobs.pools import cluster_pool, local_pool
from ...jobs.progress import Progress, Refusal, counted
from ...jobs.settings import Settings, given_parameters
from ...jobs.workers import describe, is_disk_full
from ...papers.systems import SYSTEMS
from ...parameters import with_model
from ...sources.archives import is_archive
from ...sources.inputs import METS, Inputs, find_inputs, is_url, printable
from ...workspace.collection import BOOKS
from .run import Options, checked, run
from .targets import plain_targets

_INTERRUPTED = 130


@click.command("run")
@click.argument("paths", metavar="INPUT...", nargs=-1, required=True, type=click.Path(readable=False))
@click.option("-o", "--output", metavar="OUT", type=click.Path(path_type=Path, file_okay=False),
              help="The workspace to make. Without it, METS workspaces get their results in place.")
@click.option("--books", is_flag=True,
              help="Make a workspace in OUT for each subfolder, PDF, zip, METS and member of a IIIF collection.")
@click.option("--split", is_flag=True, help="Make two pages of each scan that shows two leaves.")
@click.option("--first-number", "first_numbers", metavar="SCAN=N", multiple=True,
              help="Count the pages from this scan on, as in 0007.jpg=1 or 0003.jpg=1r. Repeatable; later runs keep "
                   "it, until SCAN= takes it back.")
@click.option("--ocr", metavar="MODEL", help="Read the lines with this Tesseract model, such as ara or ara+fas, "
                                             "or with this Kraken model file.")
@click.option("--layout-only", is_flag=True, help="Make no line images; export and --ocr make them when needed.")
@click.option("-P", "--parameter-override", "overrides", metavar="STEP.NAME VALUE", nargs=2, multiple=True,
              help="Set a parameter of a step, as in -P deskew.method bls. Repeatable.")
@click.option("-p", "--parameter", "parameter_file", type=click.Path(path_type=Path, exists=True, dir_okay=False),
              help='Parameters as JSON, as in {"deskew": {"method": "bls"}}.')
@click.option("--paper", type=click.Choice(list(SYSTEMS)),
              help="Run this paper's whole system, with no trained model. -p and -P change its parameters.")
@click.option("--model", type=click.Path(path_type=Path, exists=True, dir_okay=False), metavar="MODEL",
              help="Find the lines with this model from `arabline train`.  [default: the one that is shipped]")
@click.option("-I", "--input-file-grp", "input_group", metavar="GROUP",
              help="In a METS workspace, the images or PAGE files to start from.  [default: its scans]")
@click.option("-j", "--jobs", type=click.IntRange(min=1), metavar="N", help="Pages at a time.  [default: all cores]")
@click.option("--scheduler", metavar="ADDRESS", help="Run the pages on this Dask cluster, which sees the same files.")
@click.option("--timeout", type=click.FloatRange(0, 1e6), default=600, show_default=True, metavar="SECONDS",
              help="Give up a page after this long; 0 for never.")
@click.option("--overwrite", is_flag=True, help="Redo pages that are already done.")
@click.option("--report/--no-report", default=True, help="End by writing report.html.  [default: report]")
def command(paths: tuple[str, ...], output: Path | None, books: bool, split: bool, first_numbers: tuple[str, ...],
            ocr: str | None, layout_only: bool, overrides: tuple[tuple[str, str], ...], parameter_file: Path | None,
            paper: str | None, model: Path | None, input_group: str | None, jobs: int | None, scheduler: str | None,
            timeout: float, overwrite: bool, report: bool) -> None:
    """Find and straighten the text lines of scans.

    INPUT is an image, a PDF, a METS workspace, or a folder of these; a zip; or the URL of a IIIF manifest or a METS, or
    a manifest's file. The steps are crop, binarize, deskew, textline-segment, baseline and dewarp. Their result is the
    file group OCR-D-ARABLINE of OUT/mets.xml.

    If a run is stopped, the same command finishes what is missing. The exit status is 0 only if every page is done.
    """
    progress = Progress()
    output = Path(os.path.abspath(output)) if output else None
    earlier_handler = signal.signal(signal.SIGTERM, signal.default_int_handler)  # how batch systems end a job
    try:
        if paper and model:
            raise ValueError("--paper runs without a trained model, so --model does not go with it")
        parameters = with_model(given_parameters(parameter_file, overrides, paper), model)
        settings = Settings(parameters, _recognizer(ocr), layout_only=layout_only)
        numbers = dict(map(_first_number, first_numbers))
        collection = _collection(paths, output, books)
        inputs, archives = _inputs(paths, output, books, progress)
        targets = [] if books and output else plain_targets(inputs, archives, output)
        if scheduler:
            progress.say(f"Sending the pages to the workers of {scheduler}, as soon as there are any")
        with cluster_pool(scheduler, timeout or None) if scheduler else local_pool(jobs, timeout or None) as pool:
            is_few = not (inputs.workspaces or inputs.books or archives or books)
            settings = checked(settings, pool, warm=len(inputs.scans) if is_few else pool.width())
            if books and output:
                from .library import library_targets

                targets = library_targets(paths, inputs, output, pool, progress)
            run(targets, Options(settings, input_group, overwrite, report, collection, split, numbers), pool, progress)
        status = 1 if progress.failures else 0
    except ValueError as error:
        raise Refusal(describe(error)) from None
    except OSError as error:
        cause = "the disk is full" if is_disk_full(error) else describe(error)
        progress.say(f"Stopped: {cause}. The same command finishes what is missing.")
        status = 1
    except KeyboardInterrupt:
        progress.say("Interrupted. The same command finishes what is missing.")
        status = _INTERRUPTED
    finally:
        signal.signal(signal.SIGTERM, earlier_handler)
    click.echo(progress.summary())
    raise SystemExit(status)


def _first_number(given: str) -> tuple[str, str]:
    from ...book import parse_first_number

    scan, _, number = given.rpartition("=")
    if not scan:
        raise ValueError(f"--first-number {given}: put the scan first, as in --first-number 0007.jpg=1")
    if number:
        parse_first_number(number)
    return scan, number


def _recognizer(model: str | None) -> str | None:
    """A model's file is named so that workers find it from any folder."""
    if not model:
        return None
    from ...recognize import absolute

    return absolute(model)


def _collection(paths: tuple[str, ...], output: Path | None, books: bool) -> Path | None:
    """The folder of a library's workspaces, if the run is of one. ValueError if `output` is of the other kind."""
    if output is None:
        if len(paths) == 1 and Path(paths[0], BOOKS).is_file():
            return Path(os.path.abspath(paths[0]))
        if books:
            raise ValueError("--books needs a folder for its workspaces: give -o OUT")
    elif books and (output / METS).exists():
        raise ValueError(f"{output} is the workspace of one book: choose another folder for --books")
    elif not books and (output / BOOKS).exists():
        raise ValueError(f"{output} holds a collection: add --books, or choose another folder for -o")
    return output if books else None


def _inputs(paths: tuple[str, ...], output: Path | None, books: bool, progress: Progress) -> tuple[Inputs, list[Path]]:
    """The inputs and the archives that are named, or ValueError if there is nothing to do or nowhere to put it."""
    if not any(is_url(path) or os.path.lexists(path) for path in paths):
        raise ValueError(f"no such file or folder: {', '.join(paths)}")
    if output and not (output / METS).exists() and any(Path(path).resolve() == output.resolve() for path in paths):
        raise ValueError(f"{output} is an input, and inputs are never changed: choose another folder for -o")
    archives = [Path(os.path.abspath(path)) for path in paths if is_archive(Path(path))]
    inputs = find_inputs([path for path in paths if not is_archive(Path(path))], output)
    packed = [name for name in inputs.passed_over if name.lower().endswith((".zip", ".cbz"))]
    others = [name for name in inputs.passed_over if not (books and (name in packed or name.endswith(".json")))]
    hint = f". With --books, each archive such as {printable(packed[0])} is a book" if packed and not books else ""
    if not (inputs.scans or inputs.workspaces or inputs.books or archives or books):
        raise ValueError(f"no images, PDFs or METS workspaces in {', '.join(paths)}, and no IIIF manifest is named"
                         + hint)
    if inputs.books and not output:
        raise ValueError(f"{inputs.books[0]} needs a workspace to go into: give -o OUT")
    if (inputs.scans or archives) and not output:
        raise ValueError(f"scans such as {[*inputs.scans, *archives][0]} need a workspace to go into: give -o OUT")
    if others:
        progress.say(f"Passing over {counted(len(others), 'file')} other than images and PDFs, "
                     f"such as {printable(others[0])}{hint}")
    return inputs, archives
