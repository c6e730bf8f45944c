"""The MSA and the TAA, in a corner of the plan or a column beside it."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pansops.assessment.results import ProcedureResult, SectorAltitude
from pansops.report.chart import phrases, symbols
from pansops.report.chart.placing import Placer
from pansops.report.chart.sheet import Box, Sheet, Words
from pansops.report.chart.subject import Subject

WIDTH = 108.0

_TALLEST = 128.0

Rose = tuple[ProcedureResult, list[SectorAltitude]]


def roses_of(subject: Subject) -> list[Rose]:
    """One for the MSA, and one for each fix of a TAA."""
    return [
        (procedure, [each for each in procedure.sectors if each.centre == centre])
        for procedure in filter(None, (subject.msa, subject.taa))
        for centre in dict.fromkeys(each.centre for each in procedure.sectors)
    ]


def draw(sheet: Sheet, subject: Subject, roses: Sequence[Rose], column: Box) -> None:
    weights = [1.3 if procedure.type == "msa" else 1.0 for procedure, _ in roses]
    top = column.top
    sheet.area([column.ring], sheet.style.colours.paper)
    for (procedure, sectors), weight in zip(roses, weights, strict=True):
        box = Box(column.left, top, column.width, min(column.height * weight / sum(weights), _TALLEST))
        colour = None if procedure.valid else sheet.style.colours.warning
        outer = max(each.outer_nm for each in sectors)
        title = [Words(f"{procedure.type.upper()} {outer:g} NM {sectors[0].centre}", 0.95, bold=True)]
        title += [Words("NOT VALID", 0.85, True, colour)] * bool(colour)
        lines = [sheet.fitted(each, box.width - 6) for each in title]
        down = 2.5 + sheet.stack(lines, complex(box.middle.real, top + 2.5), 0.5)
        _rose(sheet, subject, sectors, Box(box.left, top + down, box.width, box.height - down), colour)
        sheet.line(box.ring, 0.4)
        top = box.bottom
    sheet.line(column.ring, 0.7)


def _rose(
    sheet: Sheet, subject: Subject, sectors: Sequence[SectorAltitude], box: Box, colour: str | None
) -> None:
    def way(bearing: float) -> complex:
        """Bearings are toward the centre, so a sector lies opposite its own."""
        true = bearing + (subject.variation_deg or 0) * (sectors[0].north == "M")
        return 1j * cmath.rect(1, math.radians(true))

    outer, placer = max(each.outer_nm for each in sectors), Placer(sheet, box)
    sweeps = [(each.to_deg - each.from_deg) % 360 or 360 for each in sectors]
    arcs = [
        np.array([way(each.from_deg + part) for part in np.linspace(0, sweep, 41)])
        for each, sweep in zip(sectors, sweeps, strict=True)
    ]
    extent = np.hstack([0, *arcs])
    low, high = (complex(end(extent.real), end(extent.imag)) for end in (np.min, np.max))
    radius = min((box.width - 30) / (high - low).real, (box.height - 20) / (high - low).imag, 48)
    centre = box.middle - radius * (low + high) / 2

    for sector, arc in zip(sectors, arcs, strict=True):
        sheet.line(
            line := centre + radius * sector.outer_nm / outer * arc, 0.4 if sector.outer_nm < outer else 0.8
        )
        placer.track(line)
    edges = {
        bearing % 360: None
        for each, sweep in zip(sectors, sweeps, strict=True)
        for bearing in (each.from_deg, each.to_deg)
        if sweep < 360
    }
    for bearing in edges:
        sheet.line(line := centre + radius * way(bearing) * np.array([0, 1]), 0.6)
        symbols.arrow(sheet, centre + 0.72 * radius * way(bearing), -way(bearing), 4)
        placer.track(line)
    navaid = subject.result.design.navaids.get(sectors[0].centre)
    placer.symbol(centre, symbols.navaid(sheet, centre, navaid.kind if navaid else "LOC") - 1)

    for sector, arc in zip(sectors, arcs, strict=True):
        # A designed altitude is published only if it clears the obstacles.
        feet = max(sector.altitude_ft, sector.designed_ft or 0)
        words = Words(f"{feet:.0f}", 1.0, True, colour, struck=bool(colour))
        depths = (
            sector.inner_nm + (sector.outer_nm - sector.inner_nm) * np.array([0.58, 0.5, 0.66, 0.75])
        ) / outer
        places = centre + radius * np.outer(arc[[20, 16, 24, 12, 28, 8, 32, 5, 35]], depths).ravel()
        if not any(placer.at_one_of([replace(words, scale=each)], places) for each in (1.0, 0.8)):
            placer.near([replace(words, scale=0.85)], complex(places[0]), 0, complex(arc[20]))
    for bearing in edges:
        text = phrases.degrees(bearing) + "T" * (sectors[0].north == "T")
        placer.near([Words(text, 0.8)], centre + radius * way(bearing), 0.5, way(bearing))
    for inner, arc in {
        each.inner_nm: arc for each, arc in zip(sectors, arcs, strict=True) if each.inner_nm
    }.items():
        placer.near(
            [Words(f"{inner:g} NM", 0.72)], centre + radius * inner / outer * arc[4], 0.5, complex(arc[4])
        )
