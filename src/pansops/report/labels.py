"""Places labels beside their points so that they do not collide."""

from dataclasses import dataclass

_CHARACTER, _LINE = 6.6, 13.0
_Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Label:
    """`dx` and `dy` lead from the point to the start of the text."""

    text: str
    x: float
    y: float
    dx: float
    dy: float


class Labels:
    def __init__(self, width: float, height: float) -> None:
        self._size = width, height
        self._taken: list[_Box] = []

    def keep_clear(self, x: float, y: float, half: float) -> None:
        self._taken.append((x - half, y - half, x + half, y + half))

    def place(self, text: str, x: float, y: float) -> Label:
        width = _CHARACTER * len(text)
        options = [(dx, dy) for dy in (-9, 18, 4, -23, 32, -37, 46) for dx in (10, -10 - width)]

        def box(option: tuple[float, float]) -> _Box:
            return x + option[0], y + option[1] - _LINE + 2, x + option[0] + width, y + option[1] + 2

        chosen = min(options, key=lambda option: self._clash(box(option)))
        self._taken.append(box(chosen))
        return Label(text, round(x, 2), round(y, 2), round(chosen[0]), chosen[1])

    def _clash(self, box: _Box) -> float:
        def overlap(other: _Box) -> float:
            across = min(box[2], other[2]) - max(box[0], other[0])
            return max(across, 0) * max(min(box[3], other[3]) - max(box[1], other[1]), 0)

        return round(
            sum(overlap(each) for each in self._taken) + 5 * (overlap(box) - overlap((0, 0, *self._size)))
        )
