"""A seeded search over lists of values. It knows nothing of procedures."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from random import Random

from pansops.inverse.optimise.judging import Score
from pansops.inverse.optimise.variables import Choice

_EXPLORING, _TIDYING = 0.25, 0.12  # shares of the budget
_SCREENING = 1 / 8  # of an assessment, for a design that is ruled out without one
_PATIENCE = 200  # proposals in a row that were all tried before
_APART = 0.1  # of a variable's range, between designs that count as different


class Search:
    """Samples widely, then varies the best so far, then takes back each change that gained nothing.

    Minima move in steps and checks cut holes in the space, so there is no slope to follow. A design that just
    fails is varied too: a fix often has to move before its altitude can.
    """

    def __init__(
        self, sizes: Sequence[int], start: Choice, score: Callable[[Choice], Score], seed: str
    ) -> None:
        self.sizes, self.start, self._score = sizes, start, score
        # Of the generator's methods, only random() is promised to stay the same from one Python to the next.
        self._random = Random(seed).random
        self.tried: dict[Choice, Score] = {}
        self.spent = 0.0
        self._budget = 0.0

    def run(self, budget: int) -> None:
        self._budget = budget
        if math.prod(self.sizes) <= budget:
            for choice in product(*map(range, self.sizes)):
                self._try(choice)
            return
        self._try(self.start)
        self._budget = budget - int(_TIDYING * budget)
        for _ in range(budget):
            if self.spent < _EXPLORING * budget:
                share = 0.4 + 0.6 * self._random()
                pairs = zip(self.sizes, self.start, strict=True)
                sample = tuple(self._below(size) if self._random() < share else at for size, at in pairs)
                if self._try(sample):
                    self._repaired(sample, range(len(sample)))
        self._improve()
        self._budget = budget
        for choice in self.best(3):
            self._tidy(choice)
        self._improve()

    def best(self, count: int) -> list[Choice]:
        """Valid designs that differ from one another: the lowest first, and of equals the least changed."""
        valid = [choice for choice, score in self.tried.items() if not score.faults]
        kept: list[Choice] = []
        for choice in sorted(valid, key=self._rank):
            if len(kept) < count and all(self._is_another(choice, other) for other in kept):
                kept.append(choice)
        return kept

    def _is_another(self, choice: Choice, other: Choice) -> bool:
        """Not if it only adds changes to the other."""
        moves = zip(choice, other, self.start, self.sizes, strict=True)
        return any(b != start and abs(a - b) >= _APART * (size - 1) for a, b, start, size in moves)

    def _rank(self, choice: Choice) -> tuple[float, float, float]:
        moves = (abs(a - b) / size for a, b, size in zip(choice, self.start, self.sizes, strict=True))
        return self.tried[choice].published, sum(1 + each for each in moves if each), self.tried[choice].exact

    def _merit(self, choice: Choice, weight: float) -> float:
        score = self.tried[choice]
        worst: dict[str, float] = {}
        for fault in score.faults:
            worst[fault.reason] = max(fault.size, worst.get(fault.reason, 0))
        return score.exact + weight * sum(worst.values())

    def _below(self, count: int) -> int:
        return int(self._random() * count)

    def _try(self, choice: Choice) -> bool:
        """Says whether it was new, and within the budget."""
        if choice in self.tried or self.spent + 1 > self._budget:
            return False
        self.tried[choice] = self._score(choice)
        self.spent += 1 if self.tried[choice].assessed else _SCREENING
        return True

    def _repaired(self, choice: Choice, movable: Iterable[int]) -> Choice:
        """Follows each variable in turn, in growing steps, while that brings a screened design nearer the rules."""
        for at in sorted(movable, key=lambda _: self._random()):
            for step in (1, -1) if self._random() < 0.5 else (-1, 1):
                first = choice
                while not self.tried[choice].assessed:
                    moved = self._within((*choice[:at], choice[at] + step, *choice[at + 1 :]))
                    self._try(moved)
                    if moved not in self.tried or self._merit(moved, 1) >= self._merit(choice, 1):
                        break
                    choice, step = moved, step + (1 if step > 0 else -1)
                if choice != first:
                    break
        return choice

    def _improve(self) -> None:
        idle = 0
        while self.spent + 1 <= self._budget and idle < _PATIENCE:
            weight = (0.5, 2.0, 100.0)[self._below(3)]
            # Of equals the latest leads, so that the search drifts across level ground.
            latest_first = list(reversed(self.tried))
            ranked = sorted(latest_first, key=lambda each: self._merit(each, weight))
            ranked = [each for each in ranked if self.tried[each].assessed] or ranked
            parent = ranked[min(int(-1.2 * math.log(1 - self._random())), len(ranked) - 1)]
            child, idle = self._near(parent, ranked[self._below(min(len(ranked), 20))]), idle + 1
            while self._try(child):
                idle = 0
                child = self._repaired(child, (at for at, was in enumerate(parent) if child[at] == was))
                if self._merit(child, weight) >= self._merit(parent, weight):
                    break
                parent, child = child, self._within([2 * b - a for a, b in zip(parent, child, strict=True)])

    def _near(self, parent: Choice, other: Choice) -> Choice:
        if self._random() < 0.15:
            return tuple(a if self._random() < 0.5 else b for a, b in zip(parent, other, strict=True))
        child = list(parent)
        for _ in range((1, 1, 2, 2, 3)[self._below(5)]):
            at = self._below(len(child))
            child[at] += round((0.7 * self.sizes[at]) ** self._random()) * (1 if self._random() < 0.5 else -1)
        return self._within(child)

    def _within(self, choice: Sequence[int]) -> Choice:
        return tuple(min(max(at, 0), size - 1) for at, size in zip(choice, self.sizes, strict=True))

    def _tidy(self, choice: Choice) -> None:
        for halfway in False, True:
            for at, home in enumerate(self.start):
                back = (*choice[:at], home + int((choice[at] - home) / 2) * halfway, *choice[at + 1 :])
                self._try(back)
                if (
                    back in self.tried
                    and not self.tried[back].faults
                    and self._rank(back) < self._rank(choice)
                ):
                    choice = back
