"""An assessment as plain tables, for the workbook and the coding table."""

from collections.abc import Iterator
from dataclasses import dataclass

from pansops.assessment.results import AssessmentResult, ProcedureResult, SectorAltitude, SegmentMinimum
from pansops.units import FT

Cell = str | float | None
Row = dict[str, Cell]


@dataclass(frozen=True)
class Sheet:
    """`flagged` rows are those that a reader must not miss."""

    name: str
    rows: list[Row]
    flagged: frozenset[int] = frozenset()


def _feet(metres: float | None) -> float | None:
    return None if metres is None else round(metres / FT, 1)


def _validity(procedure: ProcedureResult, unmet: tuple[str, ...]) -> str | None:
    reasons = [*(f"fails: {rule}" for rule in unmet), *(f"incomplete: {gap}" for gap in procedure.gaps)]
    return "; ".join(reasons) or None


def coding(procedure: ProcedureResult) -> list[Row]:
    return [
        {
            "Table": row.table,
            "Path": row.path,
            "Fix": row.fix,
            "Role": row.role,
            "Fly-over": "Y" if row.fly_over else None,
            "Course, °M": row.magnetic_course_deg,
            "Course, °T": row.true_course_deg,
            "Distance, NM": row.distance_nm,
            "Time, min": row.time_min,
            "Turn": row.turn,
            "At or above, ft": row.altitude_ft,
            "IAS limit, kt": row.speed_kt,
            "Vertical angle, °": row.vertical_angle_deg,
            "Centre": row.centre,
            "Radius, NM": row.radius_nm,
            "Navaid": row.navaid,
            "RNP, NM": row.rnp_nm,
        }
        for row in procedure.coding
    ]


def waypoints(result: AssessmentResult, procedure: ProcedureResult) -> list[Row]:
    """With the centres of arcs, and the navaids that the legs name."""
    roles = {each.name: each.role for each in procedure.waypoints}
    for row in procedure.coding:
        for name, role in (row.fix, None), (row.centre, "centre"), (row.navaid, "navaid"):
            if name:
                roles.setdefault(name, role)
    places = {name: result.design.position_of(name) for name in roles}
    return [
        {
            "Fix": name,
            "Role": role,
            "WGS 84": places[name].aip,
            "Latitude": round(places[name].latitude, 8),
            "Longitude": round(places[name].longitude, 8),
        }
        for name, role in roles.items()
    ]


def _minima(procedure: ProcedureResult) -> Iterator[Row]:
    for each in (*procedure.minima, *procedure.other_minima):
        yield {
            "Line": each.line,
            "Cat": each.category,
            "Missed approach climb, %": each.climb_gradient_percent,
            "Without step-down": "Y" if each.without_step_down else None,
            "OCA, ft": each.oca_ft,
            "OCH, ft": each.och_ft,
            "Before rounding, m": round(each.exact_oca_m, 2),
            "Controlling": each.controlling or "floor",
            "Working": each.working.formula,
            "Not valid": _validity(procedure, each.unmet),
        }


def _climbs(procedure: ProcedureResult) -> Iterator[Row]:
    for each in procedure.climbs:
        yield {
            "Cat": "".join(each.categories),
            "Sector": each.sector,
            "Gradient, %": each.pdg_percent,
            "Until, ft": each.until_ft,
            "Controlling": each.controlling,
            "Close in": ", ".join(each.close_in) or None,
            "Not valid": _validity(procedure, each.unmet),
        }


def _altitudes(procedure: ProcedureResult) -> Iterator[Row]:
    levels: list[tuple[SegmentMinimum | SectorAltitude, str | None, str | None, int]] = [
        (each, each.line, "".join(each.categories), each.minimum_altitude_ft)
        for each in (*procedure.segments, *procedure.turn_altitudes)
    ]
    levels += [(each, None, None, each.altitude_ft) for each in procedure.sectors]
    for each, line, categories, feet in levels:
        too_low = each.designed_ft is not None and each.designed_ft * FT < each.exact_altitude_m - 0.005
        yield {
            "Segment or sector": each.name,
            "Line": line,
            "Cat": categories,
            "Designed, ft": each.designed_ft and round(each.designed_ft),
            "Minimum, ft": feet,
            "Before rounding, m": round(each.exact_altitude_m, 2),
            "Controlling": each.controlling or "floor",
            "Working": each.working.formula,
            "Not valid": _validity(procedure, ("the designed altitude is too low",) * too_low),
        }


def _obstacles(procedure: ProcedureResult) -> Iterator[Row]:
    advisory = (row for surface in procedure.advisory_surfaces for row in surface.penetrations)
    for row in (*procedure.penetrations, *advisory):
        yield {
            "Obstacle": row.obstacle,
            "Description": row.description,
            "Kind": row.kind,
            "Latitude": round(row.position.latitude, 8),
            "Longitude": round(row.position.longitude, 8),
            "Line": row.line,
            "Segment": row.segment,
            "Sets": row.sets,
            "Cat": "".join(row.categories),
            "Elevation, m": round(row.elevation_m, 2),
            "Allowance, m": round(row.allowance_m, 2),
            "MOC share": round(row.moc_share, 3),
            "Surface, m": row.surface_m and round(row.surface_m, 2),
            "Needs, ft": _feet(row.required_m),
            "Needs, %": row.gradient_percent and round(row.gradient_percent, 3),
            "Has, ft": _feet(row.available_m),
            "Penetration, m": row.penetration_m,
            "Remark": "controlling"
            if row.controlling
            else "close in"
            if row.close_in
            else "exempt"
            if row.penetration_m is None
            else None,
        }


def _checks(procedure: ProcedureResult) -> Iterator[Row]:
    for each in procedure.checks:
        yield {
            "Result": "pass" if each.passed else "FAIL",
            "Rule": each.rule,
            "Line": ", ".join(each.lines) or None,
            "Cat": "".join(each.categories),
            "Value": each.value,
            "Needs": each.relation or None,
            "Limit": each.limit,
            "Unit": each.unit or None,
        }


def _criteria(procedure: ProcedureResult) -> Iterator[Row]:
    for each in procedure.criteria:
        yield {
            "Key": each.key,
            "Meaning": each.meaning,
            "Value": each.value,
            "Standard, if it deviates": each.standard,
            "Standing": each.standing,
            "Source": each.source,
        }


def _is_flagged(row: Row) -> bool:
    depth = row.get("Penetration, m")
    marked = row.get("Not valid") or row.get("Standard, if it deviates") or row.get("Result") == "FAIL"
    return bool(marked or row.get("Remark") == "controlling" or (isinstance(depth, float) and depth > 0))


def sheets(result: AssessmentResult) -> Iterator[Sheet]:
    """Those that have rows."""
    makers = {
        "Minima": _minima,
        "Climbs": _climbs,
        "Altitudes": _altitudes,
        "Obstacles": _obstacles,
        "Checks": _checks,
        "Coding": coding,
        "Waypoints": lambda procedure: waypoints(result, procedure),
        "Criteria": _criteria,
    }
    tables: dict[str, list[Row]] = {
        name: [
            {"Procedure": key, **row}
            for key, procedure in result.procedures.items()
            for row in make(procedure)
        ]
        for name, make in makers.items()
    }
    tables["Excluded"] = [
        {"File": each.source, "Row": each.row, "Obstacle": each.id, "Reason": each.reason}
        for each in result.obstacles.exclusions
    ]
    tables["Inputs"] = [
        {
            "Role": each.role,
            "File": each.name,
            "Origin": source.origin,
            "Date": source.date,
            "SHA-256": each.sha256,
        }
        for each, source in zip(result.inputs, result.record.sources, strict=True)
    ]
    for name, rows in tables.items():
        if rows:
            yield Sheet(name, rows, frozenset(n for n, row in enumerate(rows) if _is_flagged(row)))
