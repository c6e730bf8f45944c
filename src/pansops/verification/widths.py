"""The widths and lengths of areas."""

import math
from collections.abc import Iterator

from pansops.criteria.catalogue import Category
from pansops.criteria.in_force import Criteria
from pansops.criteria.widths import Phase, Specification, dme_tolerance, gnss_tolerance
from pansops.design.procedures import Departure
from pansops.procedures.departure.omnidirectional import Omnidirectional
from pansops.procedures.navigation import Navigation
from pansops.procedures.site import Site
from pansops.units import FT, NM
from pansops.verification import sources
from pansops.verification.examples import assessed, corner_nm, example, secondary_area, semi_width_nm
from pansops.verification.reference import EXACT, Entry, Known, Reference

# XTT, ATT, and the semi-widths for aeroplanes and for Cat H, in NM. A dash stands for none in the table.
_Widths = tuple[tuple[tuple[Specification, ...], Phase, str], ...]
_RNP_APCH: _Widths = (
    (("RNP APCH",), "terminal", "1.00 0.80 2.50 -"),
    (("RNP APCH",), "FAF", "0.30 0.24 1.45 -"),
    (("RNP APCH",), "MAPt", "0.30 0.24 0.95 -"),
    (("RNP APCH",), "close", "1.00 0.80 2.00 -"),
)
_OTHERS: _Widths = (
    (("RNAV 5",), "en-route", "2.51 2.01 5.77 4.77"),
    (("RNP 4",), "en-route", "4.00 3.20 8.00 7.00"),
    (("RNP 2", "RNAV 2", "RNAV 1", "A-RNP"), "en-route", "2.00 1.60 5.00 4.00"),
    (("RNP 1",), "en-route", "1.00 0.80 3.50 2.50"),
    (("RNAV 2", "RNAV 1", "RNP 1"), "terminal", "1.00 0.80 2.50 2.20"),
    (("RNAV 2", "RNAV 1", "RNP 1"), "close", "1.00 0.80 2.00 1.85"),
    (("A-RNP",), "FAF", "0.30 0.24 1.45 1.15"),
    (("A-RNP",), "MAPt", "0.30 0.24 0.95 0.80"),
    (("RNP APCH",), "terminal", "- - - 2.20"),
    (("RNP APCH",), "FAF", "- - - 1.15"),
    (("RNP APCH",), "MAPt", "- - - 0.80"),
    (("RNP APCH",), "close", "- - - 1.85"),
    (("RNP 0.3",), "en-route", "0.30 0.24 - 1.45"),
    (("RNP 0.3",), "terminal", "0.30 0.24 - 1.15"),
    (("RNP 0.3",), "close", "0.30 0.24 - 0.80"),
)
_PHASES = {"en-route": "30 NM or more from the ARP", "close": "departure or missed approach within 15 NM"}

# East of the threshold, in the example designs.
_FAF_NM, _NAVAID_NM = -6.13, 10.0


def _gnss(table: _Widths) -> Iterator[Entry]:
    for specifications, phase, figures in table:
        xtt, att, aeroplanes, helicopters = figures.split()
        for specification in specifications:
            inputs = f"{specification}, {_PHASES.get(phase, phase)}"
            category: Category = "H" if aeroplanes == "-" else "C"
            found = gnss_tolerance(specification, phase, Criteria(), category)
            for name, printed, metres in (
                ("XTT", xtt, found.xtt_m),
                ("ATT", att, found.att_m),
                ("semi-width", aeroplanes, found.semi_width_m),
                (
                    "semi-width, Cat H",
                    helicopters,
                    gnss_tolerance(specification, phase, Criteria(), "H").semi_width_m,
                ),
            ):
                if printed != "-":
                    yield Entry(name, inputs, "NM", printed, metres / NM)


def _flight_technical_errors() -> Iterator[Entry]:
    errors: dict[Specification, str] = {"RNAV 5": "4630", "RNAV 2": "1852", "RNAV 1": "926"}
    for specification, printed in errors.items():
        found = dme_tolerance(specification, "en-route", 10_000 * FT, Criteria())
        yield Entry("FTE", specification, "m", printed, math.sqrt(found.xtt_m**2 - found.att_m**2))


def _rnp_approach() -> Iterator[Entry]:
    procedure = assessed("rnp")["rnp"]
    intermediate, final, missed = (
        secondary_area(procedure, each) for each in ("intermediate", "final", "missed")
    )
    yield Entry("semi-width", "at the FAF", "NM", "1.45", semi_width_nm(final, _FAF_NM))
    for name, area, origin_nm, way, distance, width in (
        ("the narrowing starts, before the FAF", intermediate, _FAF_NM, -1, "1.819", "2.50"),
        ("the narrowing ends, after the FAF", final, _FAF_NM, 1, "0.866", "0.95"),
        ("the widening starts, before the MAPt", missed, 0, -1, "0.24", "0.95"),
        ("the widening ends, after its start", missed, -0.24, 1, "3.919", "2.00"),
    ):
        corner = corner_nm(area, complex(origin_nm + way * float(distance), float(width)))
        yield Entry("distance", name, "NM", distance, way * (corner.real - origin_nm))
        yield Entry("semi-width", name, "NM", width, corner.imag)


def _conventional() -> Iterator[Entry]:
    procedures = assessed("conventional")
    vor, ndb = (
        semi_width_nm(secondary_area(procedures[k], "final"), _NAVAID_NM - nm)
        for k, nm in (("vor", 20), ("ndb", 15))
    )
    yield Entry("semi-width of the final", "20 NM from a VOR", "NM", "3.74", vor)
    misprint = Known("The report repeats the VOR's figure. Its own 1.25 NM and 10.3° give 3.98 NM.", "3.98")
    yield Entry("semi-width of the final", "15 NM from an NDB", "NM", "3.74", ndb, known=misprint)
    for kind, printed in ("vor", "36.5"), ("ndb", "27.5"):
        corner = corner_nm(
            secondary_area(procedures[kind], "initial"), complex(_NAVAID_NM - float(printed), 5)
        )
        yield Entry("the initial area widens from", kind.upper(), "NM", printed, _NAVAID_NM - corner.real)
    design = example("conventional")
    procedure = design.procedures["departure"]
    assert isinstance(procedure, Departure)
    departure = Omnidirectional(Site(design), procedure, Navigation("RNAV 1", None, "C", Criteria()), None)
    for inputs, gradient, printed in ("standard gradient", departure.standard, "3.5"), ("4 %", 0.04, "2.87"):
        found = departure.to_altitude(departure.lowest_turn_m, gradient)
        yield Entry("a departure reaches 120 m", inputs, "km", printed, found / 1000)


def _intermediate_lengths() -> Iterator[Entry]:
    limits = {each.rule: each.limit for each in assessed("intermediate")["vor"].checks}
    for printed, turns in {
        "6": (91, 96),
        "7": (97, 102),
        "8": (103, 108),
        "9": (109, 114),
        "10": (115, 120),
    }.items():
        for turn in turns:
            found = float(limits[f"intermediate length against the turn from T{turn}"])
            yield Entry("least length", f"turn of {turn}° at the IF", "NM", printed, found, 0)


REFERENCES = (
    Reference(
        id="rnp-apch-widths",
        title="RNP APCH tolerances and semi-widths",
        source=sources.in_pbn_report("Doc 8168 Table III-1-2-14"),
        method="1.5 XTT and the buffer value.",
        entries=lambda: _gnss(_RNP_APCH),
    ),
    Reference(
        id="gnss-widths",
        title="Other GNSS tolerances and semi-widths",
        source=sources.SECOND_HAND,
        basis="second-hand",
        method="1.5 XTT and the buffer value. The expected Cat H widths of RNAV 5, RNP 4 and RNP 0.3 are derived.",
        tolerance_reason="Half of 0.01 NM, the finest place in the table.",
        entries=lambda: _gnss(_OTHERS),
    ),
    Reference(
        id="fte",
        title="Flight technical error",
        source=sources.in_pbn_report("Doc 8168 Table III-1-1-2"),
        method="What a DME/DME XTT has over its ATT. pansops does not use the table's RNP rows.",
        entries=_flight_technical_errors,
    ),
    Reference(
        id="rnp-apch-areas",
        title="RNP APCH areas where they change width",
        source=sources.APART,
        basis="computed apart",
        method="Measured on the areas that the assessment of examples/rnp.toml draws.",
        entries=_rnp_approach,
    ),
    Reference(
        id="conventional-areas",
        title="VOR, NDB and departure areas",
        source=sources.in_general_report("Figures in the text"),
        method="Measured on the layout of examples/conventional.toml.",
        entries=_conventional,
    ),
    Reference(
        id="intermediate-lengths",
        title="Least length of a conventional intermediate",
        source=sources.in_general_report("Table 3.3.1"),
        method=(
            "The limits in the checks of examples/intermediate.toml. pansops does not grant the table's shorter "
            "lengths of 3 and 4 NM."
        ),
        tolerance_reason=EXACT,
        entries=_intermediate_lengths,
    ),
)
