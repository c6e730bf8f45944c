"""Text files in any encoding and with any line ending."""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path

from pansops.errors import InputError
from pansops.tabular.archives import MOST_BYTES

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1b]")
_STRAY = re.compile(r"[\udc80-\udcff]")
_HAN = re.compile(r"[\u4e00-\u9fff]+")


@dataclass(frozen=True)
class Decoded:
    """`warning` is set where the code page was assumed, so that names may be misspelt."""

    text: str
    warning: str | None = None
    assumed: str | None = None


def read_bytes(path: Path, name: str, most: int = MOST_BYTES) -> bytes:
    try:
        if path.stat().st_size <= most:
            return path.read_bytes()
    except (OSError, ValueError) as error:
        raise InputError(f"{name} cannot be read: {getattr(error, 'strerror', error)}.") from None
    raise InputError(f"{name} is larger than {most >> 20} MB, which is the limit. Split it.")


def codec_of(head: bytes, name: str, encoding: str | None) -> str | None:
    """A byte-order mark decides, then `encoding`, then the bytes themselves. None if nothing says."""
    marked = next((codec for mark, codec in _MARKS.items() if head.startswith(mark)), None)
    known = marked or encoding or _wide(head)
    try:
        b"text".decode(known or "utf-8", errors="replace")
    except (LookupError, ValueError):
        raise InputError(
            f'{name}: {encoding!r} is not a text encoding. Give one such as "cp1252" or "shift_jis".'
        ) from None
    return known


def first_sign(data: bytes, name: str) -> str:
    """The first character that is not blank, which tells XML and JSON from a table."""
    head = data[:4096].decode(codec_of(data, name, None) or "latin-1", errors="replace")
    return head.lstrip("\ufeff \t\r\n")[:1]


def decode(data: bytes, name: str, encoding: str | None = None) -> Decoded:
    known = codec_of(data, name, encoding)
    warning = assumed = None
    try:
        text = data.decode(known or "utf-8")
    except UnicodeDecodeError as error:
        if known:
            raise InputError(
                f"{name} is not {known} text: byte {error.start + 1} does not fit. Save it as UTF-8."
            ) from None
        text, assumed = decode_legacy(data), "Big5" if _as_big5(data) else "Windows-1252"
        warning = (
            f"{name} has text that is not UTF-8, which was read as {assumed}. "
            'If names look wrong, give its code page, such as encoding = "cp1250".'
        )
    except ValueError:
        raise InputError(f"{name} is not {known} text. Save it as UTF-8.") from None
    # Joined files carry marks in the middle, and DOS ends a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"{name} is not a text file, or is damaged: line {line} holds the control character "
            f"{control[0]!r}. Save it as UTF-8 text."
        )
    return Decoded(text, warning, assumed)


def decode_legacy(data: bytes) -> str:
    """Code pages agree on digits, signs and separators, so only names can come out wrong."""
    if chinese := _as_big5(data):
        return chinese
    text = data.decode("utf-8", errors="surrogateescape")
    stray = len(_STRAY.findall(text))
    if sum(sign > "\x7f" for sign in text) - stray <= stray:
        return data.decode("cp1252", errors="replace")
    # Mostly UTF-8, with a few bytes pasted in from elsewhere.
    return _STRAY.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", errors="replace"), text)


def _as_big5(data: bytes) -> str | None:
    """Western text can pass for Big5, but gives rare or lone characters: "°N" is one."""
    try:
        text = data.decode("cp950")
    except UnicodeDecodeError:
        return None
    words = _HAN.findall(text)
    if not words:
        return text if "°" in text else None
    signs = "".join(words)
    common = sum(lead <= 0xC6 for lead in signs.encode("cp950", errors="replace")[::2])
    lone = any(sign.encode("cp950", errors="replace") in (b"\xb0N", b"\xb0S") for sign in words)
    return text if common >= 0.8 * len(signs) and max(map(len, words)) > 1 and not lone else None


def _wide(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, told by where the zero bytes of ASCII characters fall."""
    head = data[:4096]
    zeros = tuple(head[place::4].count(0) > len(head) / 12 for place in range(4))
    return {
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
    }.get((zeros[0], zeros[1], zeros[2], zeros[3]))
