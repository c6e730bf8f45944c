"""The probability of a conflict against the difference in entry times."""

from dataclasses import dataclass

import numpy as np

from pansops.geodesy.plane import Floats


@dataclass(frozen=True, eq=False)
class OffsetCurve:
    """The `probability` of a conflict when the second aircraft enters `offset_s` after the first."""

    offset_s: Floats
    probability: Floats

    @property
    def peak(self) -> float:
        return float(self.probability.max())

    @property
    def peak_offset_s(self) -> float:
        """The middle of the first plateau, where there is one."""
        top = np.append(self.probability >= self.peak * (1 - 1e-4), False)
        first = int(top.argmax())
        return float(self.offset_s[first + (int(top[first:].argmin()) - 1) // 2])

    @property
    def window_s(self) -> float:
        """The area under it."""
        return float(np.trapezoid(self.probability, self.offset_s))

    def conflicts_per_hour(self, first_per_hour: float, second_per_hour: float) -> float:
        """For two flows whose entry times are independent."""
        return first_per_hour * second_per_hour * self.window_s / 3600
