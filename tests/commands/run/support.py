"""Running `arabline run` and reading what it leaves."""
import re
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

import PIL.Image
from click.testing import CliRunner
from ocrd import OcrdMets, Resolver
from ocrd_validators import WorkspaceValidator

import samples
from ocrd_arabline.cli import main
from ocrd_arabline.workspace.ledger import GROUP, read_ledger
from ocrd_arabline.workspace.mets import PAGE_TYPE

ROOT = Path(__file__).parents[3]
PATIENCE = 300


@cache
def picture(lines=3):
    """A small page; tests tell pages apart by their number of lines."""
    return PIL.Image.fromarray(samples.plain(lines=lines, size=28, width=620).gray)


def scans(folder, *names, lines=3):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        picture(lines).save(folder / name)
    return folder


def run(*arguments, report=False, jobs=1):
    arguments = ["run", *map(str, arguments), "--jobs", str(jobs), *([] if report else ["--no-report"])]
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def start(*arguments, before="pass", **options):
    """The command as a process of its own, after some Python statements."""
    code = f"import sys; sys.path.insert(0, {str(ROOT)!r}); {before}; from ocrd_arabline.cli import main; main()"
    return subprocess.Popen([sys.executable, "-c", code, "run", *map(str, arguments), "--no-report"], text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options)


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)


def records(workspace):
    return {record.name: record for record in read_ledger(workspace)}


def page_files(workspace):
    """The final PAGE files in page order, as OCR-D finds them."""
    mets = OcrdMets(filename=str(workspace / "mets.xml"))
    return [workspace / file.local_filename for page_id in mets.physical_pages
            for file in mets.find_files(fileGrp=GROUP, pageId=page_id, mimetype=PAGE_TYPE)]


def line_counts(workspace):
    return [path.read_text().count("<pc:TextLine ") for path in page_files(workspace)]


def geometry(path):
    return re.findall(r'(?:points|orientation)="([^"]*)"', path.read_text())


def written(workspace):
    """When each PAGE file was written."""
    return {path.name: path.stat().st_mtime_ns for path in page_files(workspace)}


def content(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def assert_valid(workspace):
    report = WorkspaceValidator.validate(Resolver(), str(workspace / "mets.xml"), page_coordinate_consistency="both")
    assert report.errors + report.warnings == []
