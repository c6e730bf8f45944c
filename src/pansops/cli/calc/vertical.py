"""Calculators for approaches with vertical guidance."""

import math
import re
from dataclasses import asdict, fields
from typing import Annotated, Literal

import typer

from pansops.cli.calc.options import (
    AircraftCategory,
    Csv,
    WholeTable,
    read_category,
    read_choice,
    read_quantity,
)
from pansops.cli.printing import print_table
from pansops.criteria.fas_block import FasBlock
from pansops.criteria.in_force import Criteria
from pansops.criteria.oas import TEMPLATE_HEIGHT_M, Kind, apv_1, oas_constants, template_points
from pansops.criteria.ranges import ELEVATION, PATH_ANGLE, RDH, Range
from pansops.criteria.temperature import (
    ar_temperature_limits,
    baro_temperature_limits,
    effective_vpa,
    isa_temperature,
    temperature_correction,
)
from pansops.criteria.veb import Budget, path_distance, vertical_error_budget
from pansops.errors import InputError
from pansops.units import DEG, FT, Angle, Length, Quantity, Ratio, Temperature

app = typer.Typer()

_KINDS: dict[str, Kind] = {"I": "I", "II": "II", "IIAP": "IIAP", "APV": "I"}
_TERMS: tuple[Literal["logarithmic", "linear"], ...] = ("logarithmic", "linear")
_TABLE_TEMPERATURES_C = range(50, -51, -10)
_TABLE_HEIGHTS_FT = range(1000, 5001, 500)

PathAngle = Annotated[str, typer.Option("--angle", help="Glide path or vertical path angle.")]
Rdh = Annotated[str, typer.Option(help="Reference datum height.")]
Threshold = Annotated[str | None, typer.Option(help="Threshold elevation, such as 306ft.")]
Aerodrome = Annotated[
    str | None, typer.Option(help="Aerodrome elevation, for RNP AR; the threshold's unless given.")
]
Fap = Annotated[str | None, typer.Option(help="Altitude of the FAP above sea level, such as 2000ft.")]


def _within(option: str, text: str | None, kind: type[Quantity], limits: Range) -> float:
    return read_quantity(option, text, kind, f"{limits.low} {limits.unit}", f"{limits.high} {limits.unit}").si


def _fap(text: str | None, threshold_m: float) -> float:
    altitude_m = read_quantity("--fap", text, Length, "-500 m", "10000 m").m
    if altitude_m <= threshold_m:
        raise InputError(
            f"--fap: {text!r} is not above the threshold. Give the FAP's altitude, not its height."
        )
    return altitude_m


def _temperature(text: str | None) -> float:
    return read_quantity("--temperature", text, Temperature, "-90 C", "70 C").si


@app.command()
def oas(
    kind: Annotated[str, typer.Option(help="I, II, IIAP (Cat II autopilot) or APV (SBAS APV I).")] = "I",
    angle: PathAngle = "3deg",
    localizer: Annotated[
        str, typer.Option(help="From the localizer, or the GARP, to the threshold.")
    ] = "3000m",
    gradient: Annotated[str, typer.Option(help="Missed approach climb gradient.")] = "2.5%",
    rdh: Rdh = "15m",
    category: AircraftCategory = None,
    semi_span: Annotated[str | None, typer.Option(help="The category's, or else 30m, unless given.")] = None,
    wheel_height: Annotated[
        str | None, typer.Option(help="From antenna to wheels; the category's, or else 6m, unless given.")
    ] = None,
    csv: Csv = False,
) -> None:
    """OAS constants, and the corners of the template."""
    criteria, chosen = Criteria(), read_choice("--kind", kind, tuple(_KINDS))
    angle_rad, rdh_m = _within("--angle", angle, Angle, PATH_ANGLE), _within("--rdh", rdh, Length, RDH)
    aircraft = read_category(category) or "A"
    span_m, wheels_m = criteria("semi_span", aircraft), criteria("wheel_height", aircraft)
    if semi_span:
        span_m = read_quantity("--semi-span", semi_span, Length, "0 m", "60 m").m
    if wheel_height:
        wheels_m = read_quantity("--wheel-height", wheel_height, Length, "0 m", "15 m").m
    surfaces = oas_constants(
        _KINDS[chosen],
        angle_rad,
        read_quantity("--localizer", localizer, Length, "0 m", "20000 m").m,
        read_quantity("--gradient", gradient, Ratio, "2 %", "5 %").si,
        rdh_m=rdh_m,
        semi_span_m=span_m,
        wheel_height_m=wheels_m,
    )
    if chosen == "APV":
        surfaces = apv_1(surfaces, angle_rad, rdh_m, criteria)
    planes = [(p.name, f"{p.a:.6f}", f"{p.b:.6f}", f"{p.c:.2f}", surfaces.origin) for p in surfaces.planes]
    print_table(("plane", "A", "B", "C", "origin"), planes, as_csv=csv)
    print()
    points = [
        (point.name, f"{point.x_m:z.1f}", f"{point.y_m:z.1f}", f"{point.z_m:.0f}")
        for point in template_points(surfaces, TEMPLATE_HEIGHT_M[_KINDS[chosen]])
    ]
    print_table(("point", "x_m", "y_m", "z_m"), points, as_csv=csv)


@app.command("temperature")
def temperature_command(
    threshold: Threshold = None,
    fap: Fap = None,
    temperature: Annotated[str | None, typer.Option(help="At the aerodrome, such as -20C.")] = None,
    angle: PathAngle = "3deg",
    rnp_ar: Annotated[bool, typer.Option("--rnp-ar", help="Limits for RNP AR and --category.")] = False,
    category: AircraftCategory = None,
    aerodrome: Aerodrome = None,
    table: WholeTable = False,
    csv: Csv = False,
) -> None:
    """Temperature correction, effective VPA and limits."""
    threshold_m = _within("--threshold", threshold, Length, ELEVATION)
    if table:
        rows = [
            (c, *(f"{temperature_correction(c, threshold_m, ft * FT) / FT:z.0f}" for ft in _TABLE_HEIGHTS_FT))
            for c in _TABLE_TEMPERATURES_C
        ]
        print_table(("temperature_c", *(f"{ft}ft" for ft in _TABLE_HEIGHTS_FT)), rows, as_csv=csv)
        return
    angle_rad, height_m = _within("--angle", angle, Angle, PATH_ANGLE), _fap(fap, threshold_m) - threshold_m
    aircraft = read_category(category)
    if rnp_ar and aircraft:
        aerodrome_m = _within("--aerodrome", aerodrome or threshold, Length, ELEVATION)
        limits = ar_temperature_limits(angle_rad, threshold_m, aerodrome_m, height_m, aircraft, Criteria())
    elif rnp_ar or aircraft or aerodrome:
        raise InputError(
            "for RNP AR give both --rnp-ar and --category. Baro-VNAV needs neither, nor --aerodrome."
        )
    else:
        limits = baro_temperature_limits(angle_rad, threshold_m, height_m, Criteria())
    figures = {}
    if temperature:
        celsius = _temperature(temperature)
        correction_m = temperature_correction(celsius, threshold_m, height_m)
        figures = {
            "correction_m": f"{correction_m:z.2f}",
            "correction_ft": f"{correction_m / FT:z.1f}",
            "effective_vpa_deg": f"{effective_vpa(angle_rad, celsius, threshold_m, height_m) / DEG:.2f}",
        }
    # Inward, so that the printed limits are themselves safe.
    figures["lowest_c"] = f"{math.ceil(limits.lowest_c * 10) / 10:.1f}"
    figures["highest_c"] = f"{math.floor(limits.highest_c * 10) / 10:.1f}"
    print_table(list(figures), [list(figures.values())], as_csv=csv)


@app.command()
def veb(
    threshold: Threshold = None,
    fap: Fap = None,
    temperature: Annotated[str | None, typer.Option(help="The aerodrome's lowest, such as -20C.")] = None,
    rnp: Annotated[str, typer.Option(help="Of the final approach.")] = "0.3NM",
    angle: PathAngle = "3deg",
    rdh: Rdh = "15m",
    aerodrome: Aerodrome = None,
    rf_bank: Annotated[str | None, typer.Option(help="Bank on an RF leg; straight unless given.")] = None,
    temperature_term: Annotated[str, typer.Option(help="logarithmic, or the older linear.")] = "logarithmic",
    csv: Csv = False,
) -> None:
    """The RNP AR vertical error budget and its surface."""
    threshold_m = _within("--threshold", threshold, Length, ELEVATION)
    aerodrome_m = _within("--aerodrome", aerodrome or threshold, Length, ELEVATION)
    angle_rad, rdh_m = _within("--angle", angle, Angle, PATH_ANGLE), _within("--rdh", rdh, Length, RDH)
    fap_m, deviation_c = _fap(fap, threshold_m), _temperature(temperature) - isa_temperature(aerodrome_m)
    found = vertical_error_budget(
        rnp_m=read_quantity("--rnp", rnp, Length, "0.1 NM", "0.5 NM").m,
        angle=angle_rad,
        threshold_m=threshold_m,
        fap_altitude_m=fap_m,
        rdh_m=rdh_m,
        isa_deviation_c=deviation_c,
        criteria=Criteria(),
        rf_bank=read_quantity("--rf-bank", rf_bank, Angle, "0 deg", "45 deg").si if rf_bank else None,
        temperature_term=read_choice("--temperature-term", temperature_term, _TERMS),
    )
    terms = [
        (name.removesuffix("_m"), *(f"{getattr(budget, name):z.2f}" for budget in (found.low, found.fap)))
        for name in (*(field.name for field in fields(Budget)), "moc_m")
    ]
    print_table(("term", "low_m", "fap_m"), terms, as_csv=csv)
    print()
    surface = {
        "isa_deviation_c": f"{deviation_c:z.1f}",
        "gradient": f"{found.gradient:.6f}",
        "origin_m": f"{found.origin_m:.1f}",
        "fap_distance_m": f"{path_distance(fap_m, angle_rad, threshold_m, rdh_m):.1f}",
    }
    print_table(list(surface), [list(surface.values())], as_csv=csv)


@app.command()
def fas(
    block: Annotated[list[str], typer.Argument(metavar="HEX", help="The 40 bytes; spaces are allowed.")],
    csv: Csv = False,
) -> None:
    """Check the CRC of an SBAS FAS data block, and decode it."""
    digits = re.sub(r"0X|[\s:,-]", "", " ".join(block).upper())
    if stray := re.search("[^0-9A-F]", digits):
        raise InputError(f"{stray[0]!r} is not a hexadecimal digit. Give 80 of 0 to 9 and A to F.")
    if len(digits) != 80:
        raise InputError(
            f"a FAS data block has 80 hexadecimal digits with its CRC, and this has {len(digits)}."
        )
    decoded = FasBlock.decode(bytes.fromhex(digits))
    rows = [
        (name, "absent" if value is None else round(value, 8) if isinstance(value, float) else value)
        for name, value in asdict(decoded).items()
    ]
    print_table(("field", "value"), [*rows, ("crc", decoded.crc)], as_csv=csv)
