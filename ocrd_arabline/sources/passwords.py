"""Passwords in addresses. They are held in this process's memory, and reach no file or message."""
import re
from urllib.parse import unquote_to_bytes

_LOGIN = re.compile(r"(https?://)([^/?#\s]*)@([^/?#\s@]*)", re.IGNORECASE)
# A bare `token` or `key` is left alone: some servers tell their images apart by it.
_SECRET = re.compile(r"(?<=[?&])(?:password|passwd|pwd|access_token|api_?key)=[^&#\s]*&?", re.IGNORECASE)
_ORIGIN = re.compile(r"https?://[^/?#]*", re.IGNORECASE)

_logins: dict[str, tuple[bytes, bytes]] = {}
_with_secret: dict[str, str] = {}


def public(text: str) -> str:
    """A text whose addresses have lost their user names and passwords."""
    if "://" not in text:
        return text
    text, secrets = _SECRET.subn("", _LOGIN.sub(r"\1\3", text))
    return text.rstrip("?&") if secrets else text


def remember(url: str) -> str:
    """The public form of an address. `request_for` gives back what was taken out."""
    if login := _LOGIN.match(url):
        user, _, password = login[2].partition(":")
        _logins[(login[1] + login[3]).lower()] = unquote_to_bytes(user), unquote_to_bytes(password)
    if _SECRET.search(url):
        _with_secret[public(url)] = _LOGIN.sub(r"\1\3", url, count=1)
    return public(url)


def request_for(url: str) -> tuple[str, tuple[bytes, bytes] | None]:
    """The address to ask for, and the user and password for it.

    A password goes only to the server that it was given for, and never from https to http.
    """
    origin = match[0].lower() if (match := _ORIGIN.match(url)) else ""
    login = _logins.get(origin) or _logins.get(origin.replace("https://", "http://"))
    return _with_secret.get(url, url), login
