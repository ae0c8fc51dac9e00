"""PAGE beside its image, as Kraken's command and eScriptorium's import take it."""
import re

from lxml import etree
from ocrd_models.ocrd_page import to_xml

from ..page.elements import descendants
from .segmonto import rename
from .source import Source

_CUSTOM = re.compile(r"((?:[^{}]*\{[^{}]*\})*)(.*)", re.DOTALL)
"""`name {key:value;}`, any number of times, and whatever follows. Kraken stops at that."""


def files(source: Source, name: str, segmonto: bool = False) -> dict[str, bytes]:
    """The scan and NAME.xml, which has a default namespace and refers to no other file."""
    if segmonto:
        rename(source)
    image_name, image = source.image_file(name)
    page = source.pcgts.Page
    page.imageFilename = image_name
    for element in (page, *descendants(page)):
        element.AlternativeImage = []
        groups, rest = _CUSTOM.findall(element.custom or "")[0]
        if rest.strip():
            element.custom = f"note {{text:{re.sub('[{};]', ' ', rest).strip()};}} {groups.strip()}".strip()
    prefixed = etree.fromstring(to_xml(source.pcgts).encode())
    root = etree.Element(prefixed.tag, prefixed.attrib,
                         nsmap={None: etree.QName(prefixed).namespace, "xsi": prefixed.nsmap["xsi"]})
    root.text = prefixed.text
    root.extend(prefixed)
    etree.cleanup_namespaces(root)
    return {image_name: image, f"{name}.xml": etree.tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"}
