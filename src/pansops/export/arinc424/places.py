"""ARINC 424 records of the aerodrome, its runways, navaids and waypoints."""

import math
from collections.abc import Iterator

from pansops.design.approaches import Approach, IlsApproach
from pansops.design.model import Navaid, Runway
from pansops.export.arinc424.names import Coder, capitals, position
from pansops.geodesy.plane import course_and_distance
from pansops.units import DEG, FT, Length

_SAME_M = 1.0
_PARALLEL_DEG = 1.0


def _feet(elevation: Length | None) -> str:
    return f"{round(elevation.ft):05}" if elevation else ""


def aerodrome_record(coder: Coder) -> str:
    aerodrome = coder.design.aerodrome
    name = capitals(aerodrome.name or "", " ./-").strip()[:30]
    if name != (aerodrome.name or "").upper():
        coder.notes.append(f"aerodrome: its name is coded as {name!r}.")
    return coder.record(
        "PA",
        position=position(aerodrome.position),
        variation=coder.variation,
        elevation=_feet(aerodrome.elevation),
        north=coder.north,
        datum="WGE",
        name=name,
    )


def runway_record(coder: Coder, name: str, runway: Runway) -> str:
    ident = coder.point("ident", f"RW{name}")["ident"]
    course, ahead = course_and_distance(runway.threshold, runway.end)
    behind = (
        course_and_distance(runway.threshold, runway.start)[1] if runway.start else _behind(coder, runway)
    )
    # An ILS has its own height on the localizer's record, and an LPV on its path point.
    heights = {
        round(each.rdh.ft)
        for each in _approaches(coder)
        if each.runway == name and each.type in ("rnp", "rnp-ar") and not getattr(each, "fas", None)
    }
    if len(heights) > 1:
        coder.notes.append(f"runways.{name}: of its approaches' RDHs, only the lowest is coded.")
    rise = runway.end_elevation.m - runway.elevation.m if runway.end_elevation else None
    if runway.clearway:
        coder.notes.append(f"runways.{name}: its clearway is not coded.")
    return coder.record(
        "PG",
        ident=ident,
        length=f"{round((ahead + behind) / FT):05}",
        bearing=coder.bearing(course),
        position=position(runway.threshold),
        gradient="" if rise is None else f"{round(rise / ahead * 100_000):+05}",
        elevation=_feet(runway.elevation),
        displacement=f"{round(behind / FT):04}",
        tch=f"{min(heights):02}" if heights else "",
    )


def _behind(coder: Coder, runway: Runway) -> float:
    """How far the opposite direction's end lies behind the threshold."""
    ahead = course_and_distance(runway.threshold, runway.end)[0]
    for other in coder.design.runways.values():
        course, distance = course_and_distance(runway.threshold, other.end)
        if other is not runway and distance > _SAME_M and abs((course - ahead) % 360 - 180) < _PARALLEL_DEG:
            return distance
    return 0.0


def _approaches(coder: Coder) -> list[Approach]:
    return [each for each in coder.design.procedures.values() if isinstance(each, Approach)]


def navaid_records(coder: Coder, name: str, navaid: Navaid) -> Iterator[str]:
    ident, place = coder.idents[name][0], position(coder.design.position_of(name))
    if navaid.kind == "LOC":
        yield _localizer(coder, name, navaid)
    if navaid.kind.startswith("NDB"):
        yield coder.record("DB", ident=ident, position=place, variation=coder.variation, **{"class": "H"})
    has_vor, has_dme = navaid.kind.startswith("VOR"), navaid.kind.endswith("DME")
    if has_vor or has_dme:
        yield coder.record(
            "D",
            ident=ident,
            position=place if has_vor else "",
            dme_position=place if has_dme else "",
            variation=coder.variation,
            elevation=_feet(navaid.elevation) if has_dme else "",
            **{"class": f"{'V' if has_vor else ' '}{'D' if has_dme else ' '}"},
        )


def _localizer(coder: Coder, name: str, navaid: Navaid) -> str:
    place = coder.design.position_of(name)
    users = [
        each
        for each in _approaches(coder)
        if name in (getattr(each, key, None) for key in ("localizer", "navaid"))
    ]
    fields = {}
    if users:
        threshold = coder.design.runways[users[0].runway].threshold
        course, distance = course_and_distance(threshold, place)
        fields = {
            "runway": coder.idents.get(f"RW{users[0].runway}", ("", ""))[0],
            "bearing": coder.bearing(course),
        }
        if navaid.sector_width:
            fields["width"] = f"{round(200 * math.atan2(navaid.sector_width.m / 2, distance) / DEG):04}"
    if ils := next((each for each in users if isinstance(each, IlsApproach)), None):
        fields |= {
            "category": "2" if "CAT II" in ils.minima else "1",
            "angle": f"{round(ils.glide_path.si / DEG * 100):03}",
            "tch": f"{round(ils.rdh.ft):02}",
        }
    return coder.record(
        "PI", ident=coder.idents[name][0], position=position(place), variation=coder.variation, **fields
    )


def waypoint_record(coder: Coder, name: str) -> str:
    ident = coder.idents[name][0]
    return coder.record(
        "PC", ident=ident, type="W", position=position(coder.design.position_of(name)), name=ident
    )
