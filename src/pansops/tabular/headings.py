"""A column's heading as words and a unit, whatever its case, spacing and brackets."""

import re
from dataclasses import dataclass

from pansops.tabular.numbers import LENGTH_UNITS
from pansops.units import plain

_JOINT = re.compile(r"(?<=[a-z])(?=[A-Z])|(?i:(?:(?<=elevation)|(?<=elev)|(?<=height))(?=(?:m|ft)\b))")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_FOOT_MARK = re.compile(r"[(\[]'[)\]]")


@dataclass(frozen=True)
class Heading:
    """`words` are in lower case and leave out the `units` of length. `index` counts from 0."""

    index: int
    text: str
    words: tuple[str, ...]
    units: frozenset[str]

    @classmethod
    def parse(cls, index: int, text: str) -> "Heading":
        words = all_words(text)
        units = frozenset(LENGTH_UNITS[word] for word in words if word in LENGTH_UNITS)
        return cls(index, text, tuple(word for word in words if word not in LENGTH_UNITS), units)

    @property
    def key(self) -> str:
        return "".join(self.words)

    def has(self, words: set[str]) -> bool:
        return not words.isdisjoint(self.words)

    def is_called(self, name: str) -> bool:
        """Whether `name` is this heading, apart from case, spacing and punctuation."""
        return _bare(name) == _bare(self.text)


def all_words(text: str) -> list[str]:
    """The words of a heading in lower case, with its units."""
    return _WORD.findall(_JOINT.sub(" ", _FOOT_MARK.sub(" ft", plain(text))).casefold())


def _bare(text: str) -> str:
    return "".join(_WORD.findall(plain(text).casefold())) or text.strip()
