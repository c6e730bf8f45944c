"""The tables under the drawings."""

from collections.abc import Sequence
from dataclasses import replace

from pansops.assessment.results import Climb, Minimum, ProcedureResult
from pansops.report import wording
from pansops.report.chart.sheet import Box, Sheet, Words
from pansops.report.chart.subject import Subject

Table = list[list[Words]]

_PAD = 2.5
_MOST_ROWS = 18
_NOT_VALID = "NOT VALID"


def draw(sheet: Sheet, table: Table, top: complex, width: float) -> float:
    """The first row is the heading, and a row of one cell spans the table. Returns the height."""
    if not table:
        return 0.0
    full = [row for row in table if len(row) > 1]
    needs = [max(map(sheet.width, column)) for column in zip(*full, strict=True)]
    needs = [min(needs[0], 0.6 * width), *[max(needs[1:])] * (len(needs) - 1)]
    room = width - 2 * _PAD * len(needs)
    scale = min(room / sum(needs), 1.0)
    widths = [scale * each + 2 * _PAD + (room - scale * sum(needs)) / len(needs) for each in needs]
    step, down = 1.72 * sheet.size, top.imag
    sheet.area([Box(top.real, down, width, step).ring], sheet.style.colours.panel)
    for row in table:
        left = top.real
        for cell, across in zip(row, widths if len(row) > 1 else [width], strict=True):
            words = sheet.fitted(replace(cell, scale=cell.scale * scale), across - 2 * _PAD + 0.01)
            middle = down + (step - sheet.height(words)) / 2
            if left == top.real:
                sheet.write(words, complex(left + _PAD, middle))
            else:
                sheet.write(words, complex(left + across / 2, middle), 0.5)
                sheet.line([complex(left, down), complex(left, down + step)], 0.25)
            left += across
        down += step
        sheet.line([complex(top.real, down), complex(top.real + width, down)], 0.25)
    sheet.line(Box(top.real, top.imag, width, down - top.imag).ring, 0.7)
    return down - top.imag


def plain(rows: Sequence[Sequence[str]]) -> Table:
    return [[Words(text, bold=row is rows[0]) for text in row] for row in rows]


def minima(subject: Subject, warning: str) -> Table:
    """A minimum that does not hold is struck out, so that it shows in black and white too."""
    own = subject.procedure
    varied = len({each.climb_gradient_percent for each in (*own.minima, *own.other_minima)}) > 1
    rows: dict[str, dict[str, Words]] = {}

    def add(name: str, minimum: Minimum, source: ProcedureResult) -> None:
        valid = source.complete and not minimum.unmet
        text = f"{minimum.oca_ft} ({minimum.och_ft})"
        cell = Words(
            text, bold=valid and minimum in source.minima, colour=None if valid else warning, struck=not valid
        )
        rows.setdefault(name, {})[minimum.category] = cell

    for each in sorted((*own.minima, *own.other_minima), key=lambda each: own.lines.index(each.line)):
        short = each.line + ", without step-down" * each.without_step_down
        add((wording.condition(each) if varied else short).replace("without step-down", "no SDF"), each, own)
    # The nominal minima are the last to give way.
    lesser = [name for name, cells in rows.items() if "no SDF" in name] if len(rows) > _MOST_ROWS else []
    dropped = [*lesser, *[name for name in rows if name not in lesser][_MOST_ROWS:]]
    rows = {name: cells for name, cells in rows.items() if name not in dropped}
    for number, circling in enumerate(subject.circling, 1):
        for each in circling.minima:
            name = "Circling" if len(subject.circling) == 1 else f"{number}: {circling.name}"
            same = all(other.och_datum_ft == each.och_datum_ft for other in own.minima)
            add(name if same else f"{name}, OCH above AD", each, circling)

    table = plain([["OCA (OCH), ft", *(f"Cat {each}" for each in own.categories)]])
    for name, cells in rows.items():
        table.append([Words(name), *(cells.get(each, Words("–")) for each in own.categories)])
    if dropped:
        table.append([Words(f"{len(dropped)} more rows are in the report.")])
    return table + _struck_out(table, warning)


def gradients(subject: Subject, warning: str) -> Table:
    procedure = subject.procedure
    climbs: Sequence[Climb] = procedure.climbs or ([procedure.climb] if procedure.climb else [])
    if not climbs:
        return []
    heading = [
        "Rate of climb, ft/min, at a ground speed of",
        *(f"{each.ground_speed_kt} kt" for each in climbs[0].rates),
    ]
    table = plain([heading])
    for climb in climbs:
        valid = procedure.complete and not climb.unmet
        until = f" to {climb.until_ft} ft" if climb.until_ft else ""
        who = [f"Cat {', '.join(climb.categories)}" if climb.categories else "", climb.sector or ""]
        name = f"{', '.join(filter(None, who))}: {climb.pdg_percent:g} % ({climb.ft_per_nm} ft/NM){until}"
        cells = [name.removeprefix(": "), *(str(each.rate_fpm) for each in climb.rates)]
        table.append([Words(text, colour=None if valid else warning, struck=not valid) for text in cells])
    return table + _struck_out(table, warning)


def _struck_out(table: Table, warning: str) -> Table:
    if not any(cell.struck for row in table for cell in row):
        return []
    return [[Words(f"Struck out: {_NOT_VALID}. See the notes.", bold=True, colour=warning)]]
