"""The zipped XML in which XLSX and ODS workbooks are kept."""

import io
import zipfile
from collections.abc import Callable
from urllib.parse import unquote
from xml.parsers import expat

from app.tables import limits
from app.tables.sheet import Progress
from app.tables.workbooks.builder import DamagedError
from resources.errors import InputError
from resources.i18n import _

Attributes = dict[str, str]
_CHUNK_BYTES = 1 << 18
_LONGEST_TAG_BYTES = 1 << 22
_MOST_OPEN_TAGS = 1000


class Package:
    """The ZIP file of an XLSX or ODS workbook."""

    def __init__(self, data: bytes, progress: Progress) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {_key(part.filename): part for part in self._zip.infolist()}
        self._progress = progress
        self._done_bytes = 0
        self._total_bytes = sum(part.file_size for part in self._zip.infolist())
        _check_unpacked_size(self._total_bytes)  # zipfile never unpacks more than a part claims

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._parts

    def elements(self, name: str) -> list[tuple[str, Attributes]]:
        """All the tags of a small part, without their prefixes."""
        found: list[tuple[str, Attributes]] = []

        def collect(tag: str, attributes: Attributes) -> None:
            if len(found) > limits.MAX_ROWS:
                raise DamagedError
            found.append((local_name(tag), {local_name(key): value for key, value in attributes.items()}))

        self.parse(name, collect, lambda tag: None, lambda characters: None)
        return found

    def parse(
        self,
        name: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None],
        characters: Callable[[str], None],
    ) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = start
        parser.EndElementHandler = end
        parser.CharacterDataHandler = characters
        parser.EntityDeclHandler = _refuse_entities
        fed_bytes = open_tags = 0
        with self._zip.open(self._parts[_key(name)]) as part:
            while chunk := part.read(_CHUNK_BYTES):
                parser.Parse(chunk if fed_bytes else chunk.lstrip(b"\r\n\t "))  # Excel allows a blank first line
                fed_bytes += len(chunk)
                # The parser keeps an unfinished tag, and every tag that is still open, in memory.
                open_tags += chunk.count(b"<") - 2 * chunk.count(b"</") - chunk.count(b"/>") - chunk.count(b"<!")
                too_deep = open_tags > _MOST_OPEN_TAGS + fed_bytes // _CHUNK_BYTES * 2
                if too_deep or fed_bytes - parser.CurrentByteIndex > _LONGEST_TAG_BYTES:
                    raise DamagedError
                self._done_bytes += len(chunk)
                _check_unpacked_size(self._done_bytes)  # many sheets may name one part
                self._progress(min(self._done_bytes / self._total_bytes, 1.0))
        parser.Parse(b"", True)


def _key(name: str) -> str:
    """Writers differ in slashes, letter case and escapes."""
    return unquote(name).replace("\\", "/").lstrip("/").lower()


def local_name(tag: str) -> str:
    return tag.rpartition(":")[2]


def _check_unpacked_size(size_bytes: int) -> None:
    if size_bytes > limits.MAX_UNPACKED_BYTES:
        limit = limits.MAX_UNPACKED_BYTES // limits.MEGABYTE
        raise InputError(_("it unpacks to more than the limit of {limit} MB", limit=limit))


def _refuse_entities(*declaration: object) -> None:
    """No spreadsheet writes entities, and they can expand without bound."""
    raise DamagedError
