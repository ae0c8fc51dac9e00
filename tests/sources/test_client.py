"""Retries, pauses and limits."""
import gzip
import socket
from email.utils import formatdate
from time import time
from types import SimpleNamespace

import pytest

from ocrd_arabline.errors import InputError
from ocrd_arabline.sources.remote import client
from ocrd_arabline.sources.remote.client import Client
from tests.sources.library import answer


@pytest.fixture
def patient(monkeypatch):
    """A client on a made-up clock, which only its pauses move."""
    made, clock = Client(), [0.0]
    monkeypatch.setattr(client, "time", SimpleNamespace(monotonic=lambda: clock[0]))
    monkeypatch.setattr(made._closed, "wait", lambda seconds: clock.append(clock.pop() + seconds))
    return made, clock


def test_passing_failures_are_tried_again_from_the_start(library):
    url = library.put("/a", b"whole")
    library.faults["/a"] = [answer(502), answer(200, b"a longer half", Content_Length=99), lambda handler: None]
    assert Client().read(url) == (b"whole", url)


def test_a_refusal_is_not_tried_again_and_retries_follow_ocrds_variable(library, monkeypatch):
    monkeypatch.setenv("OCRD_DOWNLOAD_RETRIES", "1")
    library.faults["/busy"] = [answer(500)] * 9
    for path, cause in (("/gone", "404 Not Found"), ("/busy", "500")):
        with pytest.raises(InputError, match=f"{path}: the server answers {cause}"):
            Client().read(library.url + path)
    assert library.asked == ["/gone", "/busy", "/busy"]


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_honoured(library, patient, as_date):
    library.faults["/a"] = [answer(429, Retry_After=formatdate(time() + 500, usegmt=True) if as_date else 500)]
    assert patient[0].read(library.put("/a", b"x"))[0] == b"x"
    assert 400 < patient[1][0] <= 500


def test_a_pause_holds_for_the_other_addresses_of_the_server(library, monkeypatch, patient):
    made, clock = patient
    monkeypatch.setattr(made, "_retries", 0)
    library.faults["/a"] = [answer(503, Retry_After=30)]
    with pytest.raises(InputError, match="503"):
        made.read(library.url + "/a")
    made.read(library.put("/b", b"x"))
    assert clock == [30]


def test_a_server_that_wants_an_hour_is_left_alone(library):
    library.faults["/a"] = [answer(429, Retry_After=3600)]
    made = Client()
    for path in ("/a", "/b"):
        with pytest.raises(InputError, match="pause of 60 minutes"):
            made.read(library.put(path, b"x"))
    assert library.asked == ["/a"]


def test_a_server_that_is_down_is_not_tried_for_every_page(library, patient):
    made, clock = patient
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        waited = []
        for number in range(5):
            with pytest.raises(InputError, match="no connection to the server .Connection refused"):
                made.read(f"http://127.0.0.1:{closed.getsockname()[1]}/{number}")
            waited += clock
    assert 0 < waited[1] < waited[2] == waited[4]


def test_a_silent_server_and_a_slow_one_time_out(library, monkeypatch):
    with pytest.raises(InputError, match="download timed out"):
        Client(seconds=1e-9).read(library.put("/slow", b"x"))
    monkeypatch.setenv("OCRD_DOWNLOAD_TIMEOUT", "10,0.05")
    monkeypatch.setenv("OCRD_DOWNLOAD_RETRIES", "0")
    library.faults["/a"] = [library.stall]
    with pytest.raises(InputError, match="did not answer in time"):
        Client().read(library.url + "/a")


@pytest.mark.parametrize("fault", [
    answer(200, b"x" * 2000), answer(200, b"x" * 2000, Content_Length=None),
    answer(200, gzip.compress(b"x" * 2000), Content_Encoding="gzip")], ids=["stated", "not stated", "compressed"])
def test_the_size_is_limited(library, monkeypatch, fault):
    monkeypatch.setattr(client, "DOCUMENT_BYTES", 1000)
    library.faults["/a"] = [fault]
    with pytest.raises(InputError, match="larger than the limit"):
        Client().read(library.url + "/a")


def test_redirects_are_followed_but_not_to_a_file_or_in_circles(library, tmp_path):
    (tmp_path / "mine").write_text("mine")
    library.faults.update({"/a": [answer(302, Location="b")], "/circle": [answer(301, Location="/circle")] * 99,
                           "/file": [answer(302, Location=(tmp_path / "mine").as_uri())]})
    target = library.put("/b", b"x")
    assert Client().read(library.url + "/a") == (b"x", target)
    for path, cause in (("/file", "not an http or https address"), ("/circle", "in circles")):
        with pytest.raises(InputError, match=cause):
            Client().read(library.url + path)


@pytest.mark.parametrize("name, value", [("RETRIES", "many"), ("TIMEOUT", "1,2,3"), ("TIMEOUT", "0")])
def test_a_variable_that_makes_no_sense_is_named(monkeypatch, name, value):
    monkeypatch.setenv(f"OCRD_DOWNLOAD_{name}", value)
    with pytest.raises(InputError, match=f"OCRD_DOWNLOAD_{name} is"):
        Client()
