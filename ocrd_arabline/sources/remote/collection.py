"""The manifests of a IIIF collection, through all its levels and pages."""
from dataclasses import dataclass, field
from pathlib import Path

from ...errors import InputError
from ..inputs import is_url
from .client import Client
from .nodes import Node, first_text, id_of, load, nodes, type_of

_MOST_DOCUMENTS = 10_000
"""A server that makes up one further page after another is not followed for ever."""


@dataclass
class Collection:
    """`books` has each manifest's label by its URL, in order. `failures` has the cause for each part that is lost."""

    books: dict[str, str] = field(default_factory=dict)
    failures: list[str] = field(default_factory=list)


def read_collection(address: str, client: Client) -> Collection | None:
    """None if there is something else at this URL or path, such as a manifest. InputError if it cannot be fetched."""
    content, base = client.read(address) if is_url(address) else (Path(address).read_bytes(), "")
    try:
        root = load(content, address)
    except InputError:
        return None
    if type_of(root) != "collection":
        return None
    found, seen = Collection(), {address, base, id_of(root, base)}
    waiting = _members(root, base)[::-1]
    while waiting:
        node, base = waiting.pop()
        url = id_of(node, base)
        if type_of(node) == "collection" and (inner := _members(node, base)):
            seen.add(url)
            waiting += inner[::-1]
        elif not is_url(url):
            found.failures.append(f"{address}: its member {url or first_text(node.get('label'))} has no web address")
        elif type_of(node) != "collection":
            found.books.setdefault(url, first_text(node.get("label")))
        elif url not in seen:
            seen.add(url)
            try:
                if len(seen) > _MOST_DOCUMENTS:
                    raise InputError(f"{url}: the collection has more than {_MOST_DOCUMENTS:,} parts")
                content, base = client.read(url)
                waiting += _members(load(content, url), base)[::-1]
            except InputError as error:
                found.failures.append(str(error))
    if not found.books and not found.failures:
        raise InputError(f"{address}: this IIIF collection is empty")
    return found


def _members(collection: Node, base: str) -> list[tuple[Node, str]]:
    """Each with the address that its own starts from. A further page of the list counts as a collection."""
    inner = [{"type": "Collection"} | node for node in nodes(collection, "collections")]
    further = [{"type": "Collection", "id": id_of(node)} for node in nodes(collection, "first", "next")]
    return [(node, base) for node in (*nodes(collection, "items", "members"), *inner,
                                      *nodes(collection, "manifests"), *further)]
