"""`arabline run`."""
import os
import signal
from pathlib import Path

import click

from ...jobs.pools import cluster_pool, local_pool
from ...jobs.progress import Progress, Refusal, counted
from ...jobs.workers import describe, is_disk_full
from ...papers.systems import SYSTEMS
from ...processors.parameters import with_model
from ...sources.inputs import METS, Inputs, find_inputs, is_url, printable
from .run import Options, run
from .settings import Settings, given_parameters

_INTERRUPTED = 130


@click.command("run")
@click.argument("paths", metavar="INPUT...", nargs=-1, required=True, type=click.Path(readable=False))
@click.option("-o", "--output", metavar="OUT", type=click.Path(path_type=Path, file_okay=False),
              help="The workspace to make. Without it, METS workspaces get their results in place.")
@click.option("--ocr", metavar="MODEL", help="Read the lines with this Tesseract model, such as ara or ara+fas.")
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
def command(paths: tuple[str, ...], output: Path | None, ocr: str | None, overrides: tuple[tuple[str, str], ...],
            parameter_file: Path | None, paper: str | None, model: Path | None, input_group: str | None,
            jobs: int | None, scheduler: str | None, timeout: float, overwrite: bool, report: bool) -> None:
    """Find and straighten the text lines of scans.

    INPUT is an image, a PDF, a METS workspace, or a folder of these; or the URL of a IIIF manifest or a METS, or a
    manifest's file. The steps are crop, binarize, deskew, textline-segment, baseline and dewarp. Their result is the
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
        options = Options(output, Settings(parameters, ocr or None), input_group, overwrite, report)
        inputs = _inputs(paths, output, progress)
        if scheduler:
            progress.say(f"Sending the pages to the workers of {scheduler}, as soon as there are any")
        with cluster_pool(scheduler, timeout or None) if scheduler else local_pool(jobs, timeout or None) as pool:
            run(inputs, options, pool, progress)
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


def _inputs(paths: tuple[str, ...], output: Path | None, progress: Progress) -> Inputs:
    """The inputs, or ValueError if there is nothing to do or nowhere to put it."""
    if not any(is_url(path) or os.path.lexists(path) for path in paths):
        raise ValueError(f"no such file or folder: {', '.join(paths)}")
    if output and not (output / METS).exists() and any(Path(path).resolve() == output.resolve() for path in paths):
        raise ValueError(f"{output} is an input, and inputs are never changed: choose another folder for -o")
    inputs = find_inputs(paths, output)
    if not inputs.scans and not inputs.workspaces and not inputs.books:
        raise ValueError(f"no images, PDFs or METS workspaces in {', '.join(paths)}, and no IIIF manifest is named")
    if inputs.books and not output:
        raise ValueError(f"{inputs.books[0]} needs a workspace to go into: give -o OUT")
    if inputs.scans and not output:
        raise ValueError(f"scans such as {next(iter(inputs.scans))} need a workspace to go into: give -o OUT")
    if inputs.passed_over:
        progress.say(f"Passing over {counted(len(inputs.passed_over), 'file')} other than images and PDFs, "
                     f"such as {printable(inputs.passed_over[0])}")
    return inputs
