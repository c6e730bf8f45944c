"""ASTERIX data blocks, from a raw file or from the UDP packets of a pcap capture."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

from pansops.errors import InputError
from pansops.tabular.stream import Stream
from pansops.traffic.readers.rows import CUT_SHORT, UNREADABLE

# A capture's first bytes give its byte order. The last two forms have times in nanoseconds.
_PCAP = {
    b"\xd4\xc3\xb2\xa1": "<",
    b"\xa1\xb2\xc3\xd4": ">",
    b"\x4d\x3c\xb2\xa1": "<",
    b"\xa1\xb2\x3c\x4d": ">",
}
_PCAPNG = (b"\x4d\x3c\x2b\x1a", b"\x1a\x2b\x3c\x4d")  # at byte 8
# The length of each link layer's header: loopback, Ethernet, raw IP and Linux's two "cooked" forms.
_LINK_BYTES = {0: 4, 1: 14, 101: 0, 228: 0, 113: 16, 276: 20}
_CATEGORIES = frozenset({1, 2, 4, 8, 9, 10, 11, 19, 20, 21, 23, 25, 34, 48, 62, 63, 65, 240, 247})
_LONGEST = 1 << 16


class Block(NamedTuple):
    """`data` starts with the category. A `fault` says why it is no block."""

    offset: int
    data: bytes
    captured_s: float | None = None
    fault: str | None = None


def is_asterix(head: bytes) -> bool:
    if head[:4] in _PCAP or head[8:12] in _PCAPNG:
        return True
    # A block's length starts with a byte that only UTF-16 text has, and that has it in every pair.
    return _starts_block(head, 0) and head[1] < 9 and any(head[3:40:2])


def _length(data: bytes, at: int) -> int:
    return int.from_bytes(data[at + 1 : at + 3], "big")


def _starts_block(data: bytes, at: int) -> bool:
    return len(data) > at + 3 and data[at] in _CATEGORIES and _length(data, at) > 3


def _chain(data: bytes, at: int) -> int:
    """How many blocks follow one another from here, up to three. Ending with the data counts as three."""
    for count in range(3):
        if at == len(data):
            return 3
        if not _starts_block(data, at):
            return count
        at += _length(data, at)
    return 3 if at <= len(data) else 2


def read_blocks(stream: Stream) -> Iterator[Block]:
    if stream.head[8:12] in _PCAPNG:
        raise InputError("it is pcapng, which is not supported. Save it as pcap (editcap -F pcap).")
    return _captured(stream) if stream.head[:4] in _PCAP else _raw(stream)


def _raw(stream: Stream) -> Iterator[Block]:
    pieces = stream.pieces()
    data, offset, at, lost = b"", 0, 0, False
    while True:
        while len(data) - at < 4 * _LONGEST and (piece := next(pieces, b"")):
            data, offset, at = data[at:] + piece, offset + at, 0
        if at >= len(data):
            return
        length = _length(data, at)
        # After damage, only a run of blocks shows that this is the start of one.
        if _chain(data, at) == 3 or (not lost and _starts_block(data, at) and at + length <= len(data)):
            yield Block(offset + at, data[at : at + length])
            at, lost = at + length, False
            continue
        if not lost:
            cut = data[at] in _CATEGORIES and at + max(length, 4) > len(data)
            yield Block(offset + at, data[at : at + 32], fault=CUT_SHORT if cut else UNREADABLE)
        at, lost = at + 1, True


def _captured(stream: Stream) -> Iterator[Block]:
    order = _PCAP[stream.head[:4]]
    link = int.from_bytes(stream.head[20:24], "little" if order == "<" else "big") & 0xFFFF
    if link not in _LINK_BYTES:
        raise InputError(f"its pcap link type {link} is not supported. Capture on Ethernet.")
    data, offset, at = b"", 0, 24
    for piece in stream.pieces():
        data += piece
        while at + 16 <= len(data):
            seconds, _, length, _ = struct.unpack_from(order + "4I", data, at)
            if length > 4 * _LONGEST:
                yield Block(offset + at, data[at : at + 32], fault="damaged capture, not read further")
                return
            if at + 16 + length > len(data):
                break
            yield from _packet(data[at + 16 : at + 16 + length], link, offset + at, seconds)
            at += 16 + length
        done = min(at, len(data))
        data, offset, at = data[done:], offset + done, at - done
    if data:
        yield Block(offset, data[:32], fault=CUT_SHORT)


def _packet(frame: bytes, link: int, offset: int, seconds: float) -> Iterator[Block]:
    start = _LINK_BYTES[link]
    while link == 1 and frame[start - 2 : start] in (b"\x81\x00", b"\x88\xa8"):  # VLAN tags
        start += 4
    packet = frame[start:]
    if len(packet) < 28 or packet[0] >> 4 != 4 or packet[9] != 17:
        yield Block(offset, frame, fault="not an IPv4 UDP packet")
        return
    datagram = packet[4 * (packet[0] & 15) :]
    payload, at = datagram[8 : int.from_bytes(datagram[4:6], "big")], 0
    while at < len(payload):
        length = _length(payload, at)
        if length <= 3 or at + length > len(payload):
            yield Block(offset, payload[at:], fault=UNREADABLE)
            return
        yield Block(offset, payload[at : at + length], seconds)
        at += length
