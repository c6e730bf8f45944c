"""How good a varied design is, and what rules it out."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from statistics import fmean

from pansops.assessment.results import AssessmentResult, ProcedureResult
from pansops.design.model import Design
from pansops.design.optimise import Optimise
from pansops.design.procedures import AnyApproach
from pansops.errors import located
from pansops.inverse.published import OCA, Key, check_text, published_figures
from pansops.procedures.approach import approach_coding, lines_of_minima
from pansops.procedures.layout import Check
from pansops.procedures.site import Site
from pansops.units import FT

# Between equal gradients, the one that is held to the lower altitude is the better.
_PER_FOOT_HELD = 1e-6

UNKNOWN = 10.0
"""The score of a design that was ruled out before any obstacle was looked at."""


@dataclass(frozen=True)
class Fault:
    """`size` says how far from acceptable, to lead the search."""

    reason: str
    detail: str
    size: float


@dataclass(frozen=True)
class Score:
    """Each a mean of the figures' shares of what they were: as published, and before rounding."""

    published: float
    exact: float
    faults: tuple[Fault, ...]
    assessed: bool = True


def aims(
    result: AssessmentResult, targets: Collection[str], settings: Optimise
) -> dict[Key, tuple[float, float]]:
    """The OCHs and gradients to lower, as published and exact."""
    found: dict[Key, tuple[float, float]] = {}
    for name, procedure in result.procedures.items():
        for each in procedure.minima if name in targets else ():
            if each.line in (settings.lines or (each.line,)):
                key = Key(name, "minimum", OCA, each.line, each.category)
                found[key] = each.och_ft, each.exact_oca_m / FT - each.och_datum_ft
        for climb in procedure.climbs if name in targets else ():
            gradient = climb.pdg_percent + _PER_FOOT_HELD * (climb.until_ft or 0)
            for category in climb.categories or ("",):
                key = Key(name, "climb", f"PDG, {climb.sector}" if climb.sector else "PDG", "", category)
                found[key] = gradient, gradient
    return {
        key: each for key, each in found.items() if key.category in (settings.categories or (key.category,))
    }


def own_gaps(result: AssessmentResult, name: str) -> list[str]:
    """Those of a procedure's areas, as against what the data lacks everywhere."""
    return [gap for gap in result.procedures[name].gaps if f"Incomplete: {name}: {gap}." in result.warnings]


class Judge:
    """A target must pass every check and lie on the terrain. Any other procedure must be no worse."""

    def __init__(self, start: AssessmentResult, targets: Collection[str], settings: Optimise) -> None:
        self.start, self.targets, self.settings = start, targets, settings
        self.aims = aims(start, targets, settings)
        self._figures = published_figures(start)
        # Figures that rest on a failed check or on missing terrain may have to rise.
        self._unsound = {
            name for name in targets if start.procedures[name].failed_checks or own_gaps(start, name)
        }

    def __call__(self, result: AssessmentResult) -> Score:
        found = aims(result, self.targets, self.settings)
        shares = [[figure / max(self.aims[key][0], 1) for figure in each] for key, each in found.items()]
        published, exact = (round(fmean(each), 12) for each in zip(*shares, strict=True))
        return Score(published, exact, tuple(dict.fromkeys(self._faults(result))))

    def screen(self, design: Design) -> Score | None:
        """Refuses an approach that breaks a rule before its missed approach, in a fraction of the time."""
        site, faults = Site(design), list[Fault]()
        for name, procedure in design.procedures.items():
            if name in self.targets and isinstance(procedure, AnyApproach):
                with located(f"procedures.{name}"):
                    coding, criteria = approach_coding(procedure, site), site.criteria(procedure)
                    for category in procedure.categories:
                        for line in lines_of_minima(site, procedure, coding, category, criteria):
                            checks = (*line.inbound.layout.checks, *line.final.checks)
                            faults += [_failure(name, each) for each in checks if not each.passed]
        return Score(UNKNOWN, UNKNOWN, tuple(dict.fromkeys(faults)), assessed=False) if faults else None

    def _faults(self, result: AssessmentResult) -> Iterator[Fault]:
        for name, procedure in result.procedures.items():
            was, is_target = self.start.procedures[name], name in self.targets
            for gap in own_gaps(result, name):
                if is_target or gap not in was.gaps:
                    yield Fault(f"{name}: incomplete", gap, 1.0)
            for check in procedure.failed_checks:
                if is_target or not _failed_as_badly(check, was):
                    yield _failure(name, check)
        for key, now in published_figures(result).items():
            guarded = key.procedure not in self.targets or key.kind == "climb" or key.figure == OCA
            earlier = None if key.kind == "data" else self._figures.get(key)
            if guarded and key.procedure not in self._unsound and earlier and now.burden > earlier.burden:
                rise = (now.burden[0] - earlier.burden[0]) / max(abs(earlier.burden[0]), 1)
                yield Fault(
                    f"{key.procedure}: raises {key.figure}", f"{earlier.text} → {now.text}", 0.03 + rise
                )


def _failure(name: str, check: Check) -> Fault:
    return Fault(f"{name}: fails {check.rule}", check_text(check), 0.03 + _miss(check))


def _failed_as_badly(check: Check, before: ProcedureResult) -> bool:
    same = [each for each in before.failed_checks if each.rule == check.rule and _miss(each) >= _miss(check)]
    return bool(same) and set(check.categories) <= {category for each in same for category in each.categories}


def _miss(check: Check) -> float:
    if isinstance(check.value, str) or isinstance(check.limit, str):
        return 0.3
    return abs(check.value - check.limit) / max(abs(check.value), abs(check.limit), 1e-9)
