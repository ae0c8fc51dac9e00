"""Who may use the review, and what it hands out."""
import socket

import pytest
import requests
from click.testing import CliRunner

from ocrd_arabline.cli import main
from ocrd_arabline.jobs.pools import local_pool
from ocrd_arabline.review.server import serving
from tests.review.reviewing import make_book, record


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return make_book(tmp_path_factory.mktemp("server") / "book")


@pytest.fixture(scope="module")
def served(folder):
    with local_pool(1) as pool, serving(folder, [folder / "mets.xml"], pool) as served:
        yield served


@pytest.fixture
def client():
    with requests.Session() as session:
        session.trust_env = False  # no proxy
        yield session


def origin(served):
    return served.address.rsplit("/", 2)[0]


def deletion(client, served):
    page = client.post(f"{served.address}api/page", json={"page": "p0"}, headers={"Origin": origin(served)}).json()
    return {"page": "p0", "version": page["version"], "action": "delete", "lines": ["r0_l0"]}


def test_nothing_is_shown_or_changed_without_the_token(client, served, folder):
    for start in (f"{origin(served)}/", f"{origin(served)}/{'0' * 32}/", f"{origin(served)}/كتاب/"):
        answers = [client.get(start + name) for name in ("", "report.html", "IMG/p0.png")]
        answers.append(client.post(f"{start}api/change", json=deletion(client, served),
                                   headers={"Origin": origin(served)}))
        assert {answer.status_code for answer in answers} == {403}
    assert client.get(f"{served.address}IMG/p0.png").content == (folder / "IMG/p0.png").read_bytes()
    assert record(folder).correction is None


def test_the_token_is_not_enough_under_another_host_or_origin(client, served, folder):
    for headers in ({}, {"Origin": "http://other.invalid"}, {"Origin": "null"},
                    {"Origin": "http://other.invalid", "Host": "other.invalid"}):
        assert client.post(f"{served.address}api/change", json=deletion(client, served),
                           headers=headers).status_code == 403
    assert client.get(served.address, headers={"Host": "other.invalid"}).status_code == 403
    assert record(folder).correction is None


def test_the_address_for_the_command_line_works_once(client, served):
    assert [client.get(served.once).status_code for _ in range(2)] == [200, 403]


def test_only_images_of_the_workspace_are_handed_out(client, served, folder):
    outside = folder.parent / "private.png"
    outside.write_bytes(b"private")
    (folder / "link.png").symlink_to(outside)
    for name in ("link.png", "..%2fprivate.png", "IMG%2f..%2f..%2fprivate.png", f"%2f{outside}", "mets.xml"):
        assert client.get(served.address + name).status_code == 404


@pytest.mark.parametrize(("details", "words"), [
    ({"action": "burn"}, "action"), ({"page": "p9"}, "no page p9"), ({"lines": ["x"]}, "no longer"),
    ({"action": "draw", "points": [[-5, -5], [-90, -5]]}, "outside the scan"),
])
def test_a_bad_request_is_refused_in_words(client, served, folder, details, words):
    answer = client.post(f"{served.address}api/change", json=deletion(client, served) | details,
                         headers={"Origin": origin(served)})
    assert answer.status_code == 400 and words in answer.json()["error"]
    assert record(folder).correction is None


def test_the_command_names_what_keeps_it_from_starting(tmp_path, folder, monkeypatch):
    monkeypatch.setattr("signal.signal", lambda *arguments: None)
    assert "has no mets.xml" in CliRunner().invoke(main, ["review", str(tmp_path)]).output
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = CliRunner().invoke(main, ["review", str(folder), "--port", str(taken.getsockname()[1])])
    assert result.exit_code == 1 and "already in use" in result.output
