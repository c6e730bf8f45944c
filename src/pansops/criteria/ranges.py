"""The inputs for which the formulas have meaning."""

from dataclasses import dataclass

from pansops.errors import InputError
from pansops.units import DEG


@dataclass(frozen=True)
class Range:
    """Where a formula's input has meaning. The limits are in `unit`, which is `scale` SI units."""

    what: str
    low: float
    high: float
    unit: str = "m"
    scale: float = 1.0

    def check(self, value: float) -> None:
        # The slack keeps a limit that came through a change of unit inside; NaN fails.
        if not self.low - 1e-9 <= value / self.scale <= self.high + 1e-9:
            found, low, high = (
                f"{each:.9g} {self.unit}".rstrip() for each in (value / self.scale, self.low, self.high)
            )
            raise InputError(f"{self.what} of {found} is out of range. Give {low} to {high}.")


PATH_ANGLE = Range("a glide path or VPA", 2.5, 10, "deg", DEG)
ELEVATION = Range("an elevation", -500, 6000)
RDH = Range("an RDH", 0, 30)
