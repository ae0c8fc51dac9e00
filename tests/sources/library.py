"""A library's web server on loopback, which can misbehave, and what it publishes."""
import io
import json
import threading
from collections import defaultdict
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.commands.run.support import picture


def jpeg(lines=3):
    content = io.BytesIO()
    picture(lines).save(content, "JPEG", quality=85)
    return content.getvalue()


def answer(status, body=b"", **headers):
    def send(handler):
        handler.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            if value is not None:
                handler.send_header(name.replace("_", "-"), str(value))
        handler.end_headers()
        handler.wfile.write(body)
    return send


class Library(ThreadingHTTPServer):
    """Serves `files`. Each of a path's `faults` answers one request first. `asked` are the paths requested."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files, self.faults, self.asked = {}, defaultdict(list), []
        self.closing = threading.Event()

    def handle_error(self, request, client_address):
        """Clients hang up on purpose."""

    def stall(self, handler):
        answer(200, b"\xff\xd8\xff", Content_Length=1000)(handler)
        self.closing.wait()

    def put(self, path, content):
        self.files[path] = content if isinstance(content, bytes) else json.dumps(content).encode()
        return self.url + path

    def canvas(self, name, label, version=3, lines=3):
        """A canvas whose image service has the scan, and whose own image is not served."""
        service, context = f"{self.url}/{name}", f"http://iiif.io/api/image/{version}/context.json"
        self.put(f"/{name}/info.json", {"@context": context, "width": 620, "height": picture(lines).height})
        self.put(f"/{name}/full/{'max' if version == 3 else 'full'}/0/default.jpg", jpeg(lines))
        if version == 2:
            image = {"@id": f"{service}.jpg", "service": {"@context": context, "@id": service}}
            return {"@id": f"{service}/canvas", "label": label, "images": [{"resource": image}]}
        return canvas(f"{service}.jpg", label, service=[{"id": service, "type": "ImageService3"}])

    def images(self):
        return [path for path in self.asked if path.endswith(".jpg")]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        library = self.server
        library.asked.append(self.path)
        if library.faults[self.path]:
            library.faults[self.path].pop(0)(self)
        else:
            answer(200 if self.path in library.files else 404, library.files.get(self.path, b""))(self)

    def log_message(self, *_):
        pass


def canvas(image, label, **more):
    body = {"id": image, "type": "Image", **more}
    return {"id": f"{image}/canvas", "type": "Canvas", "label": {"none": [label]},
            "items": [{"items": [{"body": body}]}]}


def manifest(canvases, version=3):
    context = {"@context": f"http://iiif.io/api/presentation/{version}/context.json"}
    if version == 2:
        return context | {"@type": "sc:Manifest", "label": "كتاب", "sequences": [{"canvases": canvases}]}
    return context | {"type": "Manifest", "label": {"ar": ["كتاب"]}, "items": canvases}


def mets(groups, doctype=""):
    """`groups` has each group's MIME type and its link for each page."""
    files = "".join(f'<fileGrp USE="{use}">' + "".join(
        f'<file ID="{use}{n}" MIMETYPE="{kind}"><FLocat LOCTYPE="URL" xlink:href="{link}"/></file>'
        for n, link in enumerate(links)) + "</fileGrp>" for use, (kind, links) in groups.items())
    pages = "".join(f'<div TYPE="page" ID="PHYS{n}" ORDERLABEL="{n + 5}">'
                    + "".join(f'<fptr FILEID="{use}{n}"/>' for use in groups) + "</div>"
                    for n in range(len(next(iter(groups.values()))[1])))
    return (f'{doctype}<mets xmlns="http://www.loc.gov/METS/" xmlns:xlink="http://www.w3.org/1999/xlink">'
            f'<fileSec>{files}</fileSec><structMap TYPE="PHYSICAL"><div TYPE="physSequence">{pages}</div></structMap>'
            '</mets>').encode()
