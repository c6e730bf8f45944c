"""The block at the top of the page."""

from pansops.design.approaches import Approach
from pansops.report.chart.sheet import Box, Sheet, Words
from pansops.report.chart.subject import Subject

_DRAFT = "DRAFT – not for navigation"


def heading(sheet: Sheet, subject: Subject, body: Box) -> float:
    """Returns its height."""
    aerodrome, procedure, colours = subject.result.design.aerodrome, subject.procedure, sheet.style.colours
    approach = isinstance(subject.design, Approach)
    kind = ("INSTRUMENT", "APPROACH CHART") if approach else ("STANDARD DEPARTURE", "CHART – INSTRUMENT")
    status = [Words(_DRAFT, 1.4, True, colours.warning)]
    if not procedure.valid:
        causes = ["checks failed"] * bool(procedure.failed_checks) + ["data incomplete"] * (
            not procedure.complete
        )
        status.append(Words(", ".join(causes).upper(), 1.05, True, colours.warning))
    place = f"{aerodrome.name} ({aerodrome.id})" if aerodrome.name else aerodrome.id
    columns = (
        ([Words(each, 1.6, bold=True) for each in kind], 0.0, 0.26),
        (status, 0.5, 0.28),
        ([Words(place, 1.5, bold=True), Words(procedure.name, 1.9, bold=True)], 1.0, 0.42),
    )
    left, height = body.left, 0.0
    for lines, align, share in columns:
        width = share * body.width
        fitted = [sheet.fitted(each, width, 0.55) for each in lines]
        top = complex(left + align * width, body.top + 3 * (lines is status))
        height = max(height, sheet.stack(fitted, top, align) + 4)
        left += width + 0.02 * body.width

    cells, left = _facts(subject), body.left
    needs = [min(max(sheet.width(name), sheet.width(value)), 130) + 8 for name, value in cells]
    strip = Box(body.left, body.top + height, body.width, 2.5 * sheet.size + 4)
    for cell, need in zip(cells, needs, strict=True):
        box = Box(left, strip.top, need / sum(needs) * body.width, strip.height)
        sheet.stack(
            [sheet.fitted(each, box.width - 4) for each in cell], complex(box.middle.real, box.top + 2.5), 0.5
        )
        sheet.line(box.ring, 0.4)
        left = box.right
    sheet.line(strip.ring, 0.7)
    return height + strip.height


def _facts(subject: Subject) -> list[tuple[Words, Words]]:
    design, procedure, variation = subject.result.design, subject.procedure, subject.variation_deg
    name, runway = subject.design.runway, design.runways[subject.design.runway]
    facts = {"AD ELEV": f"{design.aerodrome.elevation.ft:.0f} ft"}
    if procedure.minima:
        facts[f"THR {name} ELEV"] = f"{runway.elevation.ft:.0f} ft"
        datums = dict.fromkeys(f"{each.och_datum_ft:.0f}" for each in procedure.minima)
        facts["OCH ABOVE"] = f"{' / '.join(datums)} ft"
        if len(datums) > 1:
            by_line = {each.line: f"{each.line} {each.och_datum_ft:.0f}" for each in procedure.minima}
            facts["OCH ABOVE"] = f"{', '.join(by_line.values())} ft"
    else:
        facts["RUNWAY"] = name
    facts["VAR"] = (
        "not given" if variation is None else f"{abs(variation):g}° {'W' if variation < 0 else 'E'}"
    )
    aid = getattr(subject.design, "navaid", None) or getattr(subject.design, "localizer", None)
    parts = [subject.navigation] if subject.navigation != "conventional" or not aid else []
    parts += [f"{design.navaids[aid].kind} {aid}"] if aid else []
    parts += [f"DME {subject.dme}"] if subject.dme and subject.dme != aid else []
    parts += ["RF"] * any(row.coding.path == "RF" for row in subject.rows)
    facts["NAVIGATION"] = ", ".join(parts)
    facts["CATEGORIES"] = ", ".join(procedure.categories)
    facts["BEARINGS"] = "true" if variation is None else "magnetic (true)"
    facts["UNITS"] = "ft, NM"
    return [(Words(key, 0.78), Words(value, 1.05, bold=True)) for key, value in facts.items()]
