"""Lays out the page. The plan takes the height that the rest leaves."""

from collections.abc import Sequence

from pansops.design.approaches import Approach
from pansops.report.chart import ground, phrases, profile, roses, tables
from pansops.report.chart.final import Final
from pansops.report.chart.fonts import Fonts
from pansops.report.chart.heading import heading
from pansops.report.chart.plan import plan
from pansops.report.chart.sheet import Box, Sheet, Words
from pansops.report.chart.style import Style
from pansops.report.chart.subject import Subject

_GAP = 4.0
_FOOT = 11.0
_PLAN_SHARE = 0.38
# Ways to make room for the plan: the size of the text below it, and the most lines of notes.
_SQUEEZES = ((1.0, 40), (0.9, 40), (0.8, 30), (0.7, 16), (0.55, 10), (0.4, 6))


def page(subject: Subject, style: Style, fonts: Fonts) -> Sheet:
    sheet, paper = Sheet(style, fonts, style.fonts.size), Box(0, 0, style.page.width, style.page.height)
    sheet.area([paper.ring], style.colours.paper)
    body = paper.inset(style.page.margin)
    final = Final.of(subject, subject.design) if isinstance(subject.design, Approach) else None
    top = body.top + heading(sheet, subject, body)
    room = body.bottom - _FOOT - top - ground.LEGEND_HEIGHT - (profile.HEIGHT if final else 0)
    for scale, most in _SQUEEZES:
        below = sheet.blank(scale)
        height = _below(below, subject, final, body.width, most)
        if room - height >= _PLAN_SHARE * body.height:
            break

    sectors = roses.roses_of(subject)
    frame = Box(body.left, top, body.width - roses.WIDTH * (len(sectors) > 1), max(room - height, 60))
    view, tints, inset = plan(sheet, subject, frame, roses.WIDTH if len(sectors) == 1 else 0)
    if sectors:
        roses.draw(sheet, subject, sectors, inset or Box(frame.right, top, roses.WIDTH, frame.height))
    strip = Box(body.left, frame.bottom, body.width, ground.LEGEND_HEIGHT)
    ground.legend(sheet, strip, view, tints, subject.navigation != "conventional", missed=bool(final))
    sheet.line(strip.ring, 0.7)
    if final:
        profile.SideView(sheet, final, Box(body.left, strip.bottom, body.width, profile.HEIGHT)).draw()
    sheet.paste(below, complex(body.left, body.bottom - _FOOT - height))
    _foot(sheet, subject, body)
    return sheet


def _below(sheet: Sheet, subject: Subject, final: Final | None, width: float, most: int) -> float:
    """The text, the tables and the notes. Returns their height."""
    warning = sheet.style.colours.warning
    text = sheet.wrapped(Words(phrases.climb_out(subject), 1.12), width - 8)
    down = _panel(sheet, "MISSED APPROACH" if final else "DEPARTURE", [text], 0, width) + _GAP
    if final:
        beside = [tables.plain(rows) for rows in (final.speed_rows(), final.distance_rows()) if rows]
        share = min(0.36 + 0.05 * len(subject.procedure.categories), 0.62) if beside else 1.0
        left = tables.draw(sheet, tables.minima(subject, warning), 1j * down, share * width)
        right = -_GAP
        for table in beside:
            corner = complex(share * width + _GAP, down + right + _GAP)
            right += _GAP + tables.draw(sheet, table, corner, width - corner.real)
        down += max(left, right) + _GAP
    else:
        down += tables.draw(sheet, tables.gradients(subject, warning), 1j * down, width) + _GAP

    notes = [Words(each, 0.92, colour=warning) for each in phrases.faults(subject)]
    if climb := subject.procedure.climb:
        valid = subject.procedure.complete and not climb.unmet
        notes.append(Words(climb.note, 0.92, valid, None if valid else warning, struck=not valid))
    notes += [Words(f"{number}. {each}", 0.92) for number, each in enumerate(phrases.notes(subject), 1)]
    if not notes:
        return down - _GAP
    return down + _panel(sheet, "NOTES", _columns(sheet, notes, width / 2 - 8, most), down, width)


def _columns(sheet: Sheet, notes: Sequence[Words], width: float, most: int) -> list[list[Words]]:
    """Two, of like length, with no note split between them."""
    wrapped: list[list[Words]] = []
    for note in notes:
        lines = sheet.wrapped(note, width)
        if sum(map(len, wrapped)) + len(lines) > most:
            more = f"{len(notes) - len(wrapped)} more notes are in the report."
            wrapped.append([Words(more, 0.92, True, sheet.style.colours.warning)])
            break
        wrapped.append(lines)
    counts = [len(each) for each in wrapped]
    split = min(range(len(counts), 0, -1), key=lambda at: max(sum(counts[:at]), sum(counts[at:])))
    return [[line for note in part for line in note] for part in (wrapped[:split], wrapped[split:])]


def _panel(sheet: Sheet, title: str, columns: Sequence[Sequence[Words]], top: float, width: float) -> float:
    down = 3 + sheet.write(Words(title, 0.92, bold=True), complex(4, top + 2.5))
    down += 3 + max(
        sheet.stack(lines, complex(4 + number * width / len(columns), top + down))
        for number, lines in enumerate(columns)
    )
    sheet.line(Box(0, top, width, down).ring, 0.7)
    return down


def _foot(sheet: Sheet, subject: Subject, body: Box) -> None:
    colours, top = sheet.style.colours, body.bottom - _FOOT + 2.5
    notice = sheet.fitted(Words(subject.result.notice, 0.88, colour=colours.quiet), 0.7 * body.width, 0.4)
    sheet.write(notice, complex(body.left, top))
    words = Words(f"Version {subject.result.version}", 0.88, colour=colours.quiet)
    if sheet.left_out:
        words = Words(
            f"No room for {len(sheet.left_out)} labels: see the report", 0.88, True, colours.warning
        )
    sheet.write(sheet.fitted(words, 0.28 * body.width), complex(body.right, top), 1)
