"""The XML files in a folder or a zip. Nothing is unpacked."""
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath

from lxml import etree

from ...errors import InputError
from ...page.xml import parse_xml, read_xml
from ...sources.inputs import natural_key
from ...workspace.pairing import is_xml_name, xml_files

MOST_BYTES = 100 * 10**6
"""Of one file in a zip."""
Files = dict[str, Callable[[], etree._Element]]
"""For each file's name, what parses it or raises InputError."""


@contextmanager
def opened(place: Path) -> Iterator[Files]:
    """The files of a folder or zip in natural order; or a single file."""
    if place.is_dir():
        yield {str(path): partial(read_xml, path) for path in sorted(xml_files(place), key=natural_key)}
    elif place.suffix.lower() == ".zip" or zipfile.is_zipfile(place):
        try:
            archive = zipfile.ZipFile(place)
        except zipfile.BadZipFile:
            raise InputError(f"{place}: the zip is truncated or damaged") from None
        with archive:
            members = {member.filename.replace("\\", "/"): member for member in archive.infolist()}
            yield {f"{place}/{name}": partial(_parse, archive, members[name], f"{place}/{name}")
                   for name in sorted(filter(lambda name: is_xml_name(PurePosixPath(name)), members), key=natural_key)}
    else:
        yield {str(place): partial(read_xml, place)}


def _parse(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str) -> etree._Element:
    if member.file_size > MOST_BYTES:
        raise InputError(f"{name}: the file is larger than the limit of {MOST_BYTES // 10**6} MB")
    try:
        with archive.open(member) as file:
            content = file.read(MOST_BYTES)
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError) as error:
        raise InputError(f"{name}: it cannot be unpacked: {error}") from None
    return parse_xml(content, name)
