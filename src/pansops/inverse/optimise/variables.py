"""The free variables of a design, each a list of values as a designer would write them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pansops.design.legs import Leg, Procedure
from pansops.design.model import Design, Offset
from pansops.design.optimise import Free
from pansops.errors import InputError, counted, located, suggest
from pansops.geodesy.plane import course_and_distance, travel
from pansops.geodesy.position import Position
from pansops.units import DEG, Angle, Course, Length, Quantity, Speed

Choice = tuple[int, ...]
"""The index of a value for each variable."""

_MOST_VALUES = 10_000
_DISTANCES = {"NM": 0.1, "km": 0.1, "m": 100.0, "ft": 500.0}
_ALTITUDES = {"ft": 100.0, "m": 50.0, "km": 0.05, "NM": 0.02}
_SPEEDS = {"kt": 5.0, "km/h": 10.0, "m/s": 2.0}


@dataclass(frozen=True)
class Variable:
    """`start` is the value nearest the design's own, and is that value itself if `as_designed`."""

    name: str
    key: str
    values: tuple[Quantity, ...]
    start: int
    as_designed: bool
    designed: str | None
    fixes: tuple[str, ...] = ()
    origin: str = ""
    procedure: str = ""
    transition: str | None = None
    leg: int | None = None
    radius_m: float = 0.0

    def is_changed(self, index: int) -> bool:
        return index != self.start or not self.as_designed


def variables(design: Design) -> list[Variable]:
    found: list[Variable] = []
    for number, free in enumerate(design.optimise.free, 1):
        with located(f"optimise.free[{number}]"):
            for new in _of_fix(design, free) if free.fix else _of_procedure(design, free):
                for old in found:
                    shared = set(old.fixes) & set(new.fixes)
                    if old.name == new.name or (shared and (old.key == new.key or old.origin != new.origin)):
                        raise InputError(
                            f"{old.name} is free already. A fix has one bearing and one distance, from one fix."
                        )
                found.append(new)
    return found


def _of_fix(design: Design, free: Free) -> Iterator[Variable]:
    for fix in free.fix:
        if fix not in design.fixes:
            raise InputError(
                f"'{fix}' is not in fixes; runways and navaids stay. {suggest(fix, design.fixes)}"
            )
    if free.within:
        unit = free.within.unit
        step = _step(free, Length, _DISTANCES[unit] * Length.UNITS[unit]) / Length.UNITS[unit]
        count = int(free.within.m / Length.UNITS[unit] / step + 1e-9)
        if not 1 <= count <= _MOST_VALUES:
            raise InputError(f"within: give a step that goes into {free.within} 1 to {_MOST_VALUES} times.")
        values = tuple(Length(_written(n * step, unit)) for n in range(-count, count + 1))
        for key in "east", "north":
            name, zero = f"{free.fix[0]} {key}", values[count].text
            yield Variable(name, key, values, count, True, zero, free.fix, radius_m=free.within.m)
        return
    own = design.fixes[free.fix[0]]
    if not (origin := free.origin or (own.origin if isinstance(own, Offset) else None)):
        raise InputError(f'give from = "FIX": {free.fix[0]} is not defined by a bearing and distance.')
    design.position_of(origin)
    if any(fix in _defining(design, origin) for fix in free.fix):
        raise InputError(f"from: {origin} would move too. Name a fix that stays, such as a threshold.")
    first = _offset(design, free.fix[0], origin)
    for key in free.ranges:
        name = f"{', '.join(free.fix)} {key} from {origin}"
        yield Variable(name, key, *_values(design, free, key, getattr(first, key)), free.fix, origin)


def _defining(design: Design, fix: str) -> set[str]:
    """The fix, and those on which its position rests."""
    place = design.navaids[fix].position if fix in design.navaids else design.fixes.get(fix)
    origins = [each.origin for each in getattr(place, "radials", [place]) if hasattr(each, "origin")]
    return {fix}.union(*(_defining(design, each) for each in origins))


def _of_procedure(design: Design, free: Free) -> Iterator[Variable]:
    name = free.procedure or ""
    if name not in design.procedures:
        raise InputError(f"procedure '{name}' is not defined. {suggest(name, design.procedures)}")
    holder: Procedure | Leg = design.procedures[name]
    tables, at, where = design.procedures[name].tables, None, name
    if free.leg is not None:
        table = f"transitions.{free.transition}" if free.transition else "legs"
        if not (legs := tables.get(table)):
            raise InputError(
                f"{name} has no {table}. {suggest(table, (key for key in tables if tables[key]))}"
            )
        fits = [n for n, leg in enumerate(legs) if free.leg in (n + 1, leg.fix)]
        if len(fits) != 1:
            listed = ", ".join(f"{n} {leg.fix or leg.path}" for n, leg in enumerate(legs, 1))
            raise InputError(f"leg: {free.leg!r} names {len(fits)} legs. Give the number of one: {listed}.")
        at = fits[0]
        holder, where = legs[at], f"{name} {table}[{at + 1}] {legs[at].fix or legs[at].path}"
    for key in free.ranges:
        if (own := getattr(holder, key, None)) is None and key != "speed":
            raise InputError(f"{where} has no {key} to vary. Give it one, or free the altitude of a leg.")
        values = _values(design, free, key, own)
        yield Variable(f"{where} {key}", key, *values, procedure=name, transition=free.transition, leg=at)


def _step(free: Free, kind: type[Quantity], default_si: float) -> float:
    with located("step"):
        if (step := kind(free.step).si if free.step else default_si) <= 0:
            raise InputError(f"{free.step!r} is no step. Give more than zero.")
    return step


def _written(number: float, unit: str) -> str:
    return f"{round(number, 6) + 0:.6f}".rstrip("0").rstrip(".") + f" {unit}"


def _values(
    design: Design, free: Free, key: str, own: Quantity | None
) -> tuple[tuple[Quantity, ...], int, bool, str | None]:
    """Multiples of the step within the range, and the design's own value if that is within it."""
    low, high = getattr(free, key)
    kind, unit = type(low), low.unit
    size = kind.UNITS[unit]
    first, last, now = low.si / size, high.si / size, own.si / size if own else math.inf
    if isinstance(own, Course):
        step, last = _step(free, Angle, DEG) / DEG, first + (last - first) % 360
        now = own.true_deg(design.aerodrome.variation) - low.true_deg(design.aerodrome.variation) + first
        now = (now - (first + last) / 2 + 180) % 360 + (first + last) / 2 - 180
    else:
        steps = _SPEEDS if kind is Speed else _DISTANCES if key == "distance" else _ALTITUDES
        step = _step(free, kind, steps[unit] * size) / size
    multiples = range(math.ceil(first / step - 1e-9), math.floor(last / step + 1e-9) + 1)
    if not 2 <= len(multiples) <= _MOST_VALUES:
        raise InputError(
            f"{key}: {low} to {high} holds {counted(len(multiples), 'multiple')} of the step, {step:g}. "
            f"Give a range or a step that makes 2 to {_MOST_VALUES}."
        )
    values = {
        round(n * step, 6): kind(_written(n * step % 360 if kind is Course else n * step, unit))
        for n in multiples
    }
    inside = first - 1e-6 <= now <= last + 1e-6
    if own and inside:
        values[round(now, 6)] = own
    numbers = sorted(values)
    start = min(range(len(numbers)), key=lambda n: abs(numbers[n] - min(now, last)))
    listed = tuple(values[each] for each in numbers)
    if own is None:  # One more stands for no speed limit, and is never written.
        return (*listed, listed[-1]), len(listed), True, None
    return listed, start, inside, own.text


def _offset(design: Design, fix: str, origin: str) -> Offset:
    if isinstance(own := design.fixes[fix], Offset) and own.origin == origin:
        return own
    bearing, distance = course_and_distance(design.position_of(origin), design.position_of(fix))
    keys = {"from": origin, "bearing": _written(round(bearing, 2), "T"), "distance": f"{distance:.0f} m"}
    return Offset.model_validate(keys)


def varied(design: Design, free: Sequence[Variable], choice: Choice) -> Design:
    """Raises InputError if the values make no design."""
    fixes, procedures = dict(design.fixes), dict(design.procedures)
    shifts: dict[str, complex] = {}
    offsets: dict[str, Offset] = {}
    for each, index in zip(free, choice, strict=True):
        value = each.values[index]
        if not each.is_changed(index):
            continue
        if each.procedure:
            procedures[each.procedure] = _with_value(procedures[each.procedure], each, value)
        elif each.radius_m:
            fix = each.fixes[0]
            shift = shifts[fix] = shifts.get(fix, 0j) + value.si * (1j if each.key == "east" else 1)
            if abs(shift) > each.radius_m + 1e-6:
                raise InputError(f"{fix} is out of its range.")
            place = travel(design.position_of(fix), math.atan2(shift.imag, shift.real) / DEG, abs(shift))
            fixes[fix] = Position.parse(place.aip)
        else:
            first = _offset(design, each.fixes[0], each.origin)
            for fix in each.fixes:
                own = offsets.get(fix) or _offset(design, fix, each.origin)
                moved = value if fix == each.fixes[0] else _as_much(design, own, first, value)
                fixes[fix] = offsets[fix] = own.replace(**{each.key: moved})
    # A table's fixes are all in `fixes` by now, and the table would contradict one that has moved.
    return design.replace(fixes=fixes, procedures=procedures, fix_files=())


def _as_much(design: Design, own: Offset, first: Offset, value: Quantity) -> str:
    if isinstance(value, Course):
        turned = value.true_deg(design.aerodrome.variation) - first.bearing.true_deg(
            design.aerodrome.variation
        )
        return _written(round(own.bearing.si / DEG + turned, 2) % 360, own.bearing.unit)
    distance = (own.distance.m + value.si - first.distance.m) / Length.UNITS[value.unit]
    return _written(round(distance, 3 if value.unit in ("NM", "km") else 0), value.unit)


def _with_value(procedure: Any, variable: Variable, value: Quantity) -> Any:
    if variable.leg is None:
        return procedure.replace(**{variable.key: value})
    legs = list(procedure.transitions[variable.transition] if variable.transition else procedure.legs)
    legs[variable.leg] = legs[variable.leg].replace(**{variable.key: value})
    if variable.transition:
        return procedure.replace(transitions=procedure.transitions | {variable.transition: legs})
    return procedure.replace(legs=legs)


def reached(design: Design, variable: Variable) -> set[str]:
    """The procedures whose layout a variable changes."""
    moved = {fix for fix in (*design.fixes, *design.navaids) if _defining(design, fix) & set(variable.fixes)}
    if navaids := sorted(moved & design.navaids.keys()):
        raise InputError(
            f"optimise.free: {variable.name} would move the navaid {navaids[0]}. Give that a position."
        )
    names = {variable.procedure} - {""}
    for name, procedure in design.procedures.items():
        legs = (leg for table in procedure.tables.values() for leg in table)
        parts = (procedure, getattr(procedure, "reversal", None), *legs)
        if any(getattr(part, key, None) in moved for part in parts for key in ("fix", "centre")):
            names.add(name)
    return names | {
        name for name, each in design.procedures.items() if getattr(each, "approach", None) in names
    }
