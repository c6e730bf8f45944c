"""DASHlink's MATLAB files: a structure for each channel, with its data, rate and units.

SciPy's reader unpacks without limit and trusts the sizes that a file declares, so this one is used.
"""

import struct
import zlib
from collections.abc import Iterator

import numpy as np

from pansops.errors import InputError
from pansops.geodesy.plane import Floats
from pansops.tabular.archives import allowed_bytes, too_large

MATLAB = b"MATLAB"
_HEADER_BYTES = 128
_MATRIX, _COMPRESSED, _STRUCTURE = 14, 15, 2
_NUMBERS = {
    1: "i1",
    2: "u1",
    3: "<i2",
    4: "<u2",
    5: "<i4",
    6: "<u4",
    7: "<f4",
    9: "<f8",
    12: "<i8",
    13: "<u8",
}

Element = tuple[int, memoryview]


def read_structures(data: bytes, name: str) -> dict[str, tuple[Element, float, str]]:
    """Each channel's packed samples, rate in hertz, and unit."""
    if data[124:_HEADER_BYTES] != b"\x00\x01IM":
        raise InputError(f"{name} is not a version 5 to 7 MATLAB file. Save it with -v7, or as CSV.")
    found, left = {}, allowed_bytes(len(data))
    try:
        for kind, body in _elements(memoryview(data)[_HEADER_BYTES:]):
            if kind == _COMPRESSED:
                unpacked = zlib.decompressobj().decompress(body, left + 1)
                if (left := left - len(unpacked)) < 0:
                    raise too_large(name)
                kind, body = next(_elements(memoryview(unpacked)))
            label, fields = _structure(body) if kind == _MATRIX else ("", {})
            if "data" in fields and "Rate" in fields:
                unit = bytes(fields["Units"][1]).replace(b"\0", b"") if "Units" in fields else b""
                rate = float(numbers(fields["Rate"])[0])
                if not 1e-3 <= rate <= 1e4:
                    raise ValueError
                found[label] = fields["data"], rate, unit.decode("latin-1")
    except InputError:
        raise
    except (ValueError, IndexError, StopIteration, struct.error, zlib.error):
        raise InputError(f"{name} is a MATLAB file that is cut short or damaged. Copy it again.") from None
    if not found:
        raise InputError(f"{name} has no structures with data and Rate, as DASHlink's have. Save it as CSV.")
    return found


def numbers(element: Element) -> Floats:
    kind, body = element
    if kind not in _NUMBERS or len(body) % np.dtype(_NUMBERS[kind]).itemsize:
        raise InputError("a channel of this MATLAB file does not hold numbers. Save it as CSV.")
    with np.errstate(invalid="ignore"):
        return np.frombuffer(body, _NUMBERS[kind]).astype(float)


def _elements(data: memoryview) -> Iterator[Element]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from("<II", data, at)
        if small := kind >> 16:
            yield kind & 0xFFFF, data[at + 4 : at + 4 + min(small, 4)]
            at += 8
            continue
        if at + 8 + size > len(data):
            raise ValueError
        yield kind, data[at + 8 : at + 8 + size]
        at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _structure(matrix: memoryview) -> tuple[str, dict[str, Element]]:
    """A matrix is its flags, shape and name, then its content."""
    parts = _elements(matrix)
    flags, _, label = next(parts), next(parts), next(parts)
    if flags[1][0] != _STRUCTURE:
        return "", {}
    width, names = struct.unpack("<i", next(parts)[1])[0], bytes(next(parts)[1])
    fields = {}
    for start, (_, body) in zip(range(0, len(names), width), parts, strict=False):
        content = [each for _, each in zip(range(4), _elements(body), strict=False)]
        if len(content) == 4:
            fields[names[start : start + width].rstrip(b"\0").decode("latin-1")] = content[3]
    return bytes(label[1]).decode("latin-1"), fields
