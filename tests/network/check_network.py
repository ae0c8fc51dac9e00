"""OCR-D's network mode with its real servers. `make test-network` installs them and runs this file."""
import signal
import tempfile
from itertools import pairwise
from pathlib import Path

import psutil
import pytest
from ocrd import OcrdMets

from ocrd_arabline.page.read import read_page
from ocrd_arabline.workspace.mets import PAGE_TYPE
from tests.commands.run.support import assert_valid, page_files, run
from tests.network.servers import HOST, TOOLS, Network
from tests.processors.support import Book, small

GROUPS = ["IMG", *(tool.removeprefix("ocrd-arabline-").upper() for tool in TOOLS)]


@pytest.fixture(scope="module")
def network():
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the servers end with the tests
    with tempfile.TemporaryDirectory() as folder:
        servers = Network(Path(folder))
        try:
            servers.start()
            yield servers
        finally:
            servers.stop()
            signal.signal(signal.SIGTERM, earlier)


def workspace(network, name, counts):
    book = Book(network.folder / name)
    for count in counts:
        book.add(small(count))
    return book.folder


def lines(paths):
    return [[(line.polygon.tolist(), line.baseline.tolist()) for line in read_page(path).lines] for path in paths]


@pytest.mark.parametrize("name, counts, options", [("a", (2, 3, 4), []), ("b", (5, 2), ["--page-wise"])])
def test_a_workflow_gives_the_lines_of_arabline_run(network, tmp_path, name, counts, options):
    folder = workspace(network, name, counts)
    assert run(folder, "-o", tmp_path / "direct").exit_code == 0
    (tmp_path / "workflow.txt").write_text("".join(
        f"{tool.removeprefix('ocrd-')} -I {source} -O {result}\n"
        for tool, (source, result) in zip(TOOLS, pairwise(GROUPS), strict=True)))
    network.serve(folder)
    output = network.submit("workflow", "-m", folder / "mets.xml", "-w", tmp_path / "workflow.txt", *options)
    assert "SUCCESS" in output, output
    mets = OcrdMets(filename=str(folder / "mets.xml"))
    found = lines(folder / file.local_filename for page in mets.physical_pages
                  for file in mets.find_files(fileGrp=GROUPS[-1], pageId=page, mimetype=PAGE_TYPE))
    assert tuple(map(len, found)) == counts
    assert found == lines(page_files(tmp_path / "direct"))
    assert_valid(folder)


def test_a_wrong_parameter_is_refused_with_the_choices(network):
    output = network.submit("processing", "ocrd-arabline-binarize", "-m", workspace(network, "c", [2]) / "mets.xml",
                            "-I", "IMG", "-O", "BIN", "-P", "method", "best")
    assert "'best' is not one of" in output and "sauvola" in output, output


def test_nothing_listens_beyond_this_machine(network):
    addresses = {link.laddr.ip for process in network.processes() for link in process.net_connections()
                 if link.status == psutil.CONN_LISTEN}
    assert HOST in addresses and addresses <= {HOST, "::1"}
