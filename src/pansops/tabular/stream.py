"""A file of any size, gzipped or not, as pieces of bytes or as chunks of whole UTF-8 lines."""

import codecs
import gzip
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pansops.errors import InputError
from pansops.tabular.archives import ANY_RATIO_BYTES, MOST_RATIO
from pansops.tabular.text import codec_of, decode_legacy

PIECE_BYTES = 1 << 23
_HEAD_BYTES = 1 << 18
_LONGEST_LINE = 1 << 27


@dataclass(frozen=True)
class Chunk:
    """Lines that each end in a newline, numbered from `first`. An `open` last line had none in the file."""

    data: bytes
    first: int
    open: bool = False

    @cached_property
    def starts(self) -> NDArray[np.int64]:
        """Where each line starts, and then the end of the last."""
        return line_starts(np.frombuffer(self.data, np.uint8))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def line(self, number: int) -> str:
        index = number - self.first
        return self.data[self.starts[index] : self.starts[index + 1] - 1].decode(errors="replace")

    def after(self, number: int) -> "Chunk":
        """The lines below line `number`."""
        skipped = min(number + 1 - self.first, len(self))
        if skipped <= 0:
            return self
        return Chunk(self.data[self.starts[skipped] :], self.first + skipped, self.open)


def line_starts(text: NDArray[np.uint8]) -> NDArray[np.int64]:
    return np.concatenate([[0], np.flatnonzero(text == ord("\n")) + 1])


class Stream:
    """`broken` is set once reading has met the place where gzip data stops or is damaged."""

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.path, self.name, self._encoding = path, path.name, encoding
        self.compressed = self.broken = False
        self.head = next(self.pieces(_HEAD_BYTES), b"")

    def pieces(self, size: int = 0) -> Iterator[bytes]:
        size = size or PIECE_BYTES
        try:
            with self.path.open("rb") as file:
                self.compressed = file.peek(2)[:2] == b"\x1f\x8b"
                if self.compressed:
                    yield from self._inflated(gzip.GzipFile(fileobj=file), size)
                else:
                    yield from iter(lambda: file.read(size), b"")
        except (OSError, ValueError) as error:
            raise InputError(f"{self.name} cannot be read: {getattr(error, 'strerror', error)}.") from None

    def _inflated(self, file: gzip.GzipFile, size: int) -> Iterator[bytes]:
        piece, limit = bytearray(), max(ANY_RATIO_BYTES, MOST_RATIO * self.path.stat().st_size)
        try:
            # Unlike read, read1 hands over all that comes before a break.
            while part := file.read1(size):
                if file.tell() > limit:
                    raise InputError(f"it unpacks to over {MOST_RATIO} times its size, which is the limit")
                piece += part
                if len(piece) >= size:
                    yield bytes(piece)
                    piece.clear()
        except (EOFError, zlib.error, gzip.BadGzipFile):
            self.broken = True
        if piece:
            yield bytes(piece)

    @cached_property
    def head_text(self) -> str:
        return next(self.text(_HEAD_BYTES), b"").decode()

    def text(self, size: int = 0) -> Iterator[bytes]:
        """Pieces of valid UTF-8 with plain newlines. A byte that fits no character spoils only itself."""
        codec = codec_of(self.head, self.name, self._encoding)
        decoder = codecs.getincrementaldecoder(codec or "utf-8")("replace" if codec else "surrogateescape")
        after_return = False
        for piece in self.pieces(size):
            if codec or not piece.isascii() or decoder.getstate()[0]:
                piece = self._recoded(decoder, piece)
            if after_return:
                piece = piece.removeprefix(b"\n")
            after_return = piece.endswith(b"\r")
            if b"\r" in piece:
                piece = piece.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            yield piece.rstrip(b"\x1a")

    def _recoded(self, decoder: codecs.IncrementalDecoder, piece: bytes) -> bytes:
        try:
            text = decoder.decode(piece).replace("\ufeff", "")
            try:
                return text.encode()
            except UnicodeEncodeError:
                return decode_legacy(text.encode(errors="surrogateescape")).encode()
        except UnicodeError:
            raise InputError(f"{self.name} is not {self._encoding} text. Save it as UTF-8.") from None

    def chunks(self) -> Iterator[Chunk]:
        first, rest, held = 1, b"", b""
        for piece in self.text():
            end = piece.rfind(b"\n") + 1
            if not end and len(rest) < _LONGEST_LINE:
                rest += piece
                continue
            # One chunk is held back, so that a last line without a newline stays with those above it.
            if held:
                chunk = Chunk(held, first)
                first += len(chunk)
                yield chunk
            held, rest = b"".join([rest, memoryview(piece)[:end] if end else b"\n"]), piece[end:]
        if held or rest:
            yield Chunk(held + rest + b"\n", first, open=True) if rest else Chunk(held, first)
