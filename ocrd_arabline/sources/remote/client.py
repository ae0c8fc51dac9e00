"""Fetching over HTTP as a guest: slowly when asked to, within limits, and never from the local disk."""
import io
import os
import re
import threading
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from typing import BinaryIO
from urllib.parse import urljoin, urlsplit

import requests
import urllib3

from ...errors import InputError
from ..inputs import is_url
from ..passwords import public, remember, request_for

CONNECTIONS = 2
DOCUMENT_BYTES = 100 * 10**6
FILE_BYTES = 2 * 10**9
FIRST_PAUSE = 1.0
"""Seconds before the first retry. Each further pause is twice as long, up to a minute."""
LONGEST_WAIT = 600.0
"""A server that asks for a longer pause is left alone for the rest of the run."""
_RETRIES, _TIMEOUTS = 4, (10.0, 60.0)
_PASSING = {408, 409, 423, 425, 429, 500, 502, 503, 504, 509, 520, 521, 522, 523, 524, 529, 598, 599}
_THROTTLED = {429, 503, 509, 529}
_UNREACHABLE = 3
"""After so many addresses in a row without a connection, a host is taken to be down."""
_REDIRECTS = 10


class Refused(InputError):
    """The server has said no to this address, and asking again would not help."""


class Failed(InputError):
    """The server is there and not too busy, but cannot deliver this address."""


@dataclass
class _Setback(Exception):
    """A failure that may pass. `wait` is the pause that the server asks for."""

    cause: str
    wait: float = 0.0
    throttled: bool = False
    connected: bool = True


class _Session(requests.Session):
    def get_redirect_target(self, resp: requests.Response) -> None:
        """Redirects are left to `Client`: requests would read their bodies whole, whatever their size."""


class Client:
    """Safe to share among threads, which then all pause when one is throttled. `seconds` limits each transfer."""

    def __init__(self, seconds: float | None = None) -> None:
        self._seconds = seconds or float("inf")
        self._retries, self._timeouts = _settings()
        self._session = _Session()
        self._session.headers["User-Agent"] = f"ocrd_arabline/{version('ocrd_arabline')}"
        self._closed = threading.Event()
        self._not_before: dict[str, float] = {}
        self._misses: Counter[str] = Counter()
        self._given_up: dict[str, str] = {}

    def close(self) -> None:
        """End the pauses and transfers of all threads."""
        self._closed.set()
        self._session.close()

    def read(self, url: str) -> tuple[bytes, str]:
        """A document, and its address after any redirects."""
        content = io.BytesIO()
        final = self.fetch(url, content, DOCUMENT_BYTES)
        return content.getvalue(), final

    def fetch(self, url: str, file: BinaryIO, limit: int, patient: bool = True) -> str:
        """Write at most `limit` bytes to `file`, and return the final address. InputError names the cause.

        Unless `patient`, an address on which the server fails is not tried again.
        """
        url = remember(url)
        host = _host(url)
        attempt = 0
        while True:
            self._await_turn(host, url)
            file.seek(0)
            file.truncate()
            try:
                final = self._follow(url, file, limit)
                self._misses[host] = 0
                return final
            except _Setback as setback:
                pause = max(setback.wait, min(FIRST_PAUSE * 2 ** min(attempt, 10), 60))
                attempt += 1
                if setback.wait > LONGEST_WAIT:
                    self._given_up[host] = f"the server asks for a pause of {setback.wait / 60:.0f} minutes"
                    continue
                if setback.throttled:
                    self._not_before[host] = max(self._not_before.get(host, 0), time.monotonic() + pause)
                has_failed = setback.connected and not setback.throttled
                if attempt > self._retries or has_failed and not patient:
                    self._misses[host] = 0 if setback.connected else self._misses[host] + 1
                    if self._misses[host] >= _UNREACHABLE:
                        self._given_up[host] = setback.cause
                    raise (Failed if has_failed else InputError)(f"{url}: {setback.cause}") from None
                self._closed.wait(pause)

    def _await_turn(self, host: str, url: str) -> None:
        while (left := self._not_before.get(host, 0) - time.monotonic()) > 0 and not self._closed.wait(left):
            pass
        if self._closed.is_set() or host in self._given_up:
            raise InputError(f"{url}: {self._given_up.get(host, 'the run was stopped')}")

    def _follow(self, url: str, file: BinaryIO, limit: int) -> str:
        place = url
        try:
            for _ in range(_REDIRECTS):
                address, login = request_for(place)
                auth = requests.auth.HTTPBasicAuth(*login) if login else None
                with self._session.get(address, auth=auth, stream=True, timeout=self._timeouts) as response:
                    if not response.is_redirect:
                        _check_status(url, response)
                        self._copy(url, response, file, limit)
                        return place
                    place = remember(urljoin(place, requests.Session.get_redirect_target(self._session, response)))
                if not is_url(place):
                    raise Refused(f"{url}: it leads to {place}, which is not an http or https address")
        except InputError:
            raise
        except requests.exceptions.SSLError as error:
            raise InputError(f"{url}: no secure connection ({_root_cause(error)})") from None
        except ValueError as error:
            raise Refused(f"{url}: this is not a valid address ({public(str(error))})") from None
        except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
            raise _setback(error) from None
        raise Refused(f"{url}: it is redirected in circles")

    def _copy(self, url: str, response: requests.Response, file: BinaryIO, limit: int) -> None:
        deadline = time.monotonic() + self._seconds
        too_large = Refused(f"{url}: it is larger than the limit of {limit / 10**6:g} MB")
        if (response.raw.length_remaining or 0) > limit:
            raise too_large
        # read1 returns what has come so far, so a server that only trickles cannot outlast the deadline.
        while chunk := response.raw.read1(2**16, decode_content=True):
            if file.tell() + len(chunk) > limit:
                raise too_large
            if self._closed.is_set() or time.monotonic() > deadline:
                raise InputError(f"{url}: the download timed out after {self._seconds:g} s")
            file.write(chunk)


def downloads_allowed() -> bool:
    """Whether files that a METS lists by URL may be fetched."""
    return os.environ.get("OCRD_DOWNLOAD_INPUT", "true").lower() not in ("false", "0")


def _settings() -> tuple[int, tuple[float, float]]:
    """The number of retries, and the seconds to wait for a connection and for data, from OCR-D's variables."""
    retries, seconds = (os.environ.get(f"OCRD_DOWNLOAD_{name}", "").strip() for name in ("RETRIES", "TIMEOUT"))
    if not re.fullmatch(r"\d*", retries):
        raise InputError(f"OCRD_DOWNLOAD_RETRIES is {retries!r}, and must be a whole number")
    with suppress(ValueError):
        timeouts = tuple(map(float, seconds.split(","))) if seconds else _TIMEOUTS
        if len(timeouts) <= 2 and all(0 < timeout < 1e6 for timeout in timeouts):
            return int(retries or _RETRIES), (timeouts[0], timeouts[-1])
    raise InputError(f"OCRD_DOWNLOAD_TIMEOUT is {seconds!r}, and must be seconds, as in 30 or 10,60")


def _host(url: str) -> str:
    if not is_url(url):
        raise Refused(f"{url}: only http and https addresses are fetched")
    try:
        return urlsplit(url).netloc
    except ValueError as error:
        raise Refused(f"{url}: this is not a valid address ({error})") from None


def _check_status(url: str, response: requests.Response) -> None:
    cause = f"the server answers {response.status_code} {response.reason or ''}".strip()
    if response.status_code in _PASSING:
        wait = 0.0
        with suppress(urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
            wait = urllib3.Retry().parse_retry_after(response.headers.get("Retry-After", "0"))
        raise _Setback(cause, wait, throttled=wait > 0 or response.status_code in _THROTTLED)
    if response.status_code not in (200, 203):
        raise Refused(f"{url}: {cause}")


def _setback(error: Exception) -> _Setback:
    if error.args and isinstance(error.args[0], urllib3.exceptions.MaxRetryError):
        return _Setback(f"no connection to the server ({_root_cause(error)})", connected=False)
    if isinstance(error, requests.Timeout | urllib3.exceptions.TimeoutError):
        return _Setback("the server did not answer in time")
    return _Setback("the transfer broke off")


def _root_cause(error: BaseException) -> str:
    while inner := error.__cause__ or error.__context__:
        error = inner
    return getattr(error, "strerror", None) or str(error)
