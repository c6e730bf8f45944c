"""The coding table and the notes, in plain words."""

from collections.abc import Iterable, Iterator

from pansops.assessment.results import Penetration, ProcedureResult
from pansops.design.approaches import ConventionalApproach
from pansops.design.legs import HOLDS, TO_ALTITUDE, Leg
from pansops.design.procedures import Departure, Holding
from pansops.procedures.visual import VISUAL_SEGMENT
from pansops.report import wording
from pansops.report.chart.subject import Row, Subject
from pansops.units import KT, NM, Course, three_digits

_PUBLISH = "Publish: "
_MOST_OBSTACLES = 5


def degrees(value: float) -> str:
    return f"{three_digits(value)}°"


def course(subject: Subject, true_deg: float | Course, both: bool = False) -> str:
    """Magnetic, or true where there is no variation. `both` adds the true course to a magnetic one."""
    if isinstance(true_deg, Course):
        true_deg = true_deg.true_deg(subject.result.design.aerodrome.variation)
    true = f"{round(true_deg, 1) % 360 or 360:05.1f}°T"
    if subject.variation_deg is None:
        return true if both else f"{degrees(true_deg)}T"
    return degrees(true_deg - subject.variation_deg) + f" ({true})" * both


def outbound(hold: Holding | Leg) -> str:
    if hold.distance:
        return f"{hold.distance.m / NM:.3g} NM"
    return f"{hold.time.si / 60:.3g} min" if hold.time else ""


def climb_out(subject: Subject) -> str:
    """The missed approach, or the departure."""
    design = subject.design
    if isinstance(design, Departure) and design.turn_altitude and design.altitude:
        sectors = " or ".join(
            f"from {course(subject, each.start)} clockwise to {course(subject, each.to)}"
            for each in design.sectors
        )
        onto = f"any track {sectors}, by the shorter turn" if sectors else "any track"
        return (
            f"Climb straight ahead to {design.turn_altitude.ft:.0f} ft, then turn onto {onto}, "
            f"climbing to {design.altitude.ft:.0f} ft."
        )
    rows = subject.climb_out
    sentences = [_leg(subject, row, first=row is rows[0]) for row in rows]
    if rows and rows[-1].leg.path not in HOLDS and not isinstance(design, Departure):
        sentences += [_hold(subject, hold) for hold, _ in subject.holds if hold.fix == rows[-1].leg.fix]
    return " ".join(f"{each[0].upper()}{each[1:]}." for each in sentences)


def _hold(subject: Subject, hold: Holding | Leg) -> str:
    assert hold.course and hold.altitude
    once = " for one circuit" * (isinstance(hold, Leg) and hold.path == "HF")
    parts = [
        f"hold at {hold.fix}{once} at or above {hold.altitude.ft:.0f} ft",
        f"inbound {course(subject, hold.course)}",
        f"{hold.turn or 'right'} turns",
        outbound(hold) and f"{outbound(hold)} outbound",
        f"MAX {hold.speed.si / KT:.0f} kt IAS" if hold.speed else "",
    ]
    return ", ".join(filter(None, parts))


def _leg(subject: Subject, row: Row, first: bool) -> str:
    leg, coding = row.leg, row.coding
    if coding.path in HOLDS:
        return _hold(subject, leg)
    way = "" if coding.true_course_deg is None else course(subject, leg.course or coding.true_course_deg)
    fix, height = f"{leg.fix}{' (fly-over)' * leg.fly_over}", f"{coding.altitude_ft or 0:.0f} ft"
    radius = abs(subject.point(leg.fix) - subject.point(leg.centre)) / NM if leg.fix and leg.centre else 0.0
    text = {
        "IF": f"from {fix}",
        "TF": f"on track {way} to {fix}" if way else f"to {fix}",
        "CF": f"on course {way} to {fix}",
        "DF": f"direct to {fix}",
        "RF": f"on the arc of radius {radius:.1f} NM to {fix}",
        "AF": f"on the {radius:.1f} DME arc of {leg.centre} to {fix}",
        "CA": f"on course {way} to {height}",
        "VA": f"on heading {way} to {height}",
        "FA": f"from {fix} on course {way} to {height}",
        "VI": f"on heading {way} to intercept the next course",
        "VM": f"on heading {way} until instructed by ATC",
        "FM": f"from {fix} on course {way} until instructed by ATC",
    }[coding.path]
    climbs = first or coding.path in TO_ALTITUDE
    if leg.turn:
        text = f"{'climb and ' * climbs}turn {leg.turn} {text}"
    else:
        text = f"{'climb' if climbs else 'continue'} {text}"
    if leg.navaid:
        text += f", using {leg.navaid}"
    if coding.altitude_ft is not None and coding.path not in TO_ALTITUDE:
        text += f", climbing to {height}" if coding.path in ("VI", "VM", "FM") else f", at or above {height}"
    return text + (f", MAX {coding.speed_kt:.0f} kt IAS" if coding.speed_kt else "")


def faults(subject: Subject) -> list[str]:
    """Why something on the chart is not valid."""
    related = (*subject.circling, subject.msa, subject.taa, *(each for _, each in subject.holds))
    found, own = [], subject.procedure
    for procedure in (own, *(each for each in related if each and each is not own)):
        prefix = "" if procedure is own else f"{procedure.name}: "
        found += [
            f"{prefix}Incomplete: {gap.rstrip('.')}."
            for gap in procedure.gaps
            if procedure is own or gap not in own.gaps
        ]
        if rules := dict.fromkeys(wording.rule(check) for check in procedure.failed_checks):
            found.append(f"{prefix}Failed: {'; '.join(rules)}.")
    return found


def notes(subject: Subject) -> list[str]:
    related = (subject.procedure, *subject.circling, *(each for _, each in subject.holds))
    found = [
        note.removeprefix(_PUBLISH) for each in related for note in each.notes if note.startswith(_PUBLISH)
    ]
    # An omnidirectional departure's own note is its text already.
    found = [note for note in found if not note.startswith("climb straight ahead")]
    found += [note for note in subject.procedure.notes if ": publish " in note]
    found += [*_temperatures(subject), *_obstacles(subject.procedure)]
    found += [
        f"RNP {row.leg.rnp.m / NM:.2f} on the leg to {row.name}." for row in subject.rows if row.leg.rnp
    ]
    if isinstance(subject.design, ConventionalApproach) and subject.design.mapt_timing:
        found.append("the MAPt is found by timing from the FAF.")
    if keys := [each.key for each in subject.procedure.deviations]:
        found.append(f"designed with other than the standard criteria: {', '.join(keys)}.")
    return list(dict.fromkeys(note[0].upper() + note[1:] for note in found))


def _obstacles(procedure: ProcedureResult) -> Iterator[str]:
    """Those that set no figure, and have to be charted."""
    if close_in := _highest(row for row in procedure.penetrations if row.close_in):
        yield f"close-in obstacles, which the gradient does not clear: {close_in}."
    visual = [
        each for each in procedure.advisory_surfaces if each.name == VISUAL_SEGMENT and each.penetrations
    ]
    if listed := _highest(row for each in visual for row in each.penetrations):
        yield f"the {VISUAL_SEGMENT} ({', '.join(each.line for each in visual)}) is penetrated by: {listed}."


def _highest(found: Iterable[Penetration]) -> str:
    """Only the highest are named, since trees may come by the hundred."""
    rows = {row.obstacle: row for row in found}
    listed = [
        f"{row.label} at {row.position.aip}"
        for row in sorted(rows.values(), key=lambda row: -row.elevation_m)[:_MOST_OBSTACLES]
    ]
    return "; ".join(listed) + f"; and {len(rows) - len(listed)} more in the report" * (
        len(rows) > len(listed)
    )


def _temperatures(subject: Subject) -> Iterator[str]:
    """The narrowest range of all categories."""
    figures = [each for each in subject.procedure.figures if each.group == "temperature"]
    low, high = (
        [float(each.value) for each in figures if each.name == f"{end} to publish"]
        for end in ("lowest", "highest")
    )
    if low and high:
        yield f"uncompensated Baro-VNAV is not authorised below {max(low):g} °C or above {min(high):g} °C."
