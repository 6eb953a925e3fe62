"""The compound file ([MS-CFB]) in which an XLS workbook is kept."""

import struct
from collections.abc import Sequence

from app.tables.workbooks.builder import DamagedError

_LAST_REGULAR_SECTOR = 0xFFFFFFFA
_SMALL_STREAM_BYTES = 4096
_SMALL_SECTOR_BYTES = 64
_ENTRY = struct.Struct("<64sH50xII4x")  # name, its length, first sector, size


def read_stream(data: bytes, names: Sequence[str]) -> bytes:
    """The first of the named streams that the file has."""
    (shift,) = struct.unpack_from("<H", data, 30)
    if shift not in (9, 12):
        raise DamagedError
    size = 1 << shift
    first_of_directory, first_of_small_table = struct.unpack_from("<I8xI", data, 48)
    sectors = data[size:]
    table = _allocation_table(data, sectors, size)
    directory = _chain(sectors, size, table, first_of_directory)
    entries = [
        (name[: max(length - 2, 0)].decode("utf-16-le", "replace").lower(), first, stream_bytes)
        for name, length, first, stream_bytes in _ENTRY.iter_unpack(directory)
    ]
    found = [entry for name in names for entry in entries if entry[0] == name.lower()]
    if not found:
        raise DamagedError
    _name, first, stream_bytes = found[0]
    if stream_bytes >= _SMALL_STREAM_BYTES:
        return _chain(sectors, size, table, first)[:stream_bytes]
    small_sectors = _chain(sectors, size, table, entries[0][1])
    small_table = _numbers(_chain(sectors, size, table, first_of_small_table))
    return _chain(small_sectors, _SMALL_SECTOR_BYTES, small_table, first)[:stream_bytes]


def _allocation_table(data: bytes, sectors: bytes, size: int) -> list[int]:
    """For each sector, the next one of its stream."""
    needed = len(sectors) // size * 4 // size + 1
    places = _numbers(data[76:512])
    (more,) = struct.unpack_from("<I", data, 68)
    while len(places) < needed and more <= _LAST_REGULAR_SECTOR:
        *found, more = _numbers(sectors[more * size : (more + 1) * size])
        if not found:
            raise DamagedError
        places += found
    return _numbers(b"".join(sectors[place * size : (place + 1) * size] for place in places[:needed]))


def _chain(sectors: bytes, size: int, table: list[int], sector: int) -> bytes:
    pieces = []
    while sector <= _LAST_REGULAR_SECTOR:
        pieces.append(sectors[sector * size : (sector + 1) * size])
        if (len(pieces) - 1) * size > len(sectors) or not pieces[-1]:  # a loop, or a file cut off
            raise DamagedError
        sector = table[sector]
    return b"".join(pieces)


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))
