"""Keeps the server to the person who started it, against other users of the machine and against other web pages."""
import base64
import hashlib
import re
import secrets

from flask import Request, Response, abort

HOST = "127.0.0.1"
_SCRIPT = re.compile(r"<script>(.*?)</script>", re.DOTALL)
_POLICY = ("default-src 'none'; img-src 'self' data:; style-src 'unsafe-inline'; connect-src 'self'; "
           "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; script-src ")


class Guard:
    """Every address begins with the `token`.

    Other users can see the command line with which the browser is opened, so that has a `ticket`, which works once.
    """

    def __init__(self) -> None:
        self.token, self.ticket = secrets.token_hex(16), secrets.token_hex(16)
        self._tickets = [self.ticket]

    def check(self, request: Request) -> None:
        """Refuse a request that lacks the token, or that another site's page has sent."""
        port = request.environ["SERVER_PORT"]
        # A name that its owner points at this machine would make their page count as ours.
        if request.headers.get("Host") not in (f"{HOST}:{port}", f"localhost:{port}"):
            abort(403, f"This server answers only as {HOST}:{port}.")
        origin = request.headers.get("Origin")
        if origin != f"http://{request.headers['Host']}" and (origin or request.method not in ("GET", "HEAD")):
            abort(403, "This request does not come from the review's own page.")
        given = request.path.split("/")[1].encode(errors="replace")
        if not any(secrets.compare_digest(given, key.encode()) for key in (self.token, *self._tickets)):
            abort(403, "Open the address that `arabline review` printed, with its token.")

    def redeem(self) -> None:
        """Make the ticket void."""
        self._tickets.clear()


def sealed(response: Response) -> Response:
    """Only a page's own script may run, and its address, which holds the token, is told to no one."""
    is_page = response.mimetype == "text/html" and not response.direct_passthrough
    scripts = _SCRIPT.findall(response.get_data(as_text=True)) if is_page else []
    digests = (base64.b64encode(hashlib.sha256(script.encode()).digest()).decode() for script in scripts)
    response.headers.update({
        "Content-Security-Policy": _POLICY + (" ".join(f"'sha256-{digest}'" for digest in digests) or "'none'"),
        "Referrer-Policy": "same-origin", "X-Content-Type-Options": "nosniff", "Cache-Control": "private, no-cache"})
    return response
