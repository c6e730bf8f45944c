"""The ILS and SBAS surfaces, height loss, and the FAS data block."""

from collections.abc import Iterator

from pansops.criteria.catalogue import Category
from pansops.criteria.fas_block import FasBlock
from pansops.criteria.height_loss import height_loss
from pansops.criteria.in_force import Criteria
from pansops.criteria.oas import Kind, Oas, apv_1, apv_1_z_origin, oas_constants, template_points
from pansops.procedures.guidance.basic_ils import BASIC_SURFACES
from pansops.units import DEG, FT
from pansops.verification import sources
from pansops.verification.reference import EXACT, Entry, Reference, read_table

_STANDARD = "3°, 3000 m, 2.5 %"
_KINDS: dict[str, Kind] = {"all": "I", "I": "I", "II": "II", "IIAP": "IIAP"}
_NAMES = {"I": "Cat I", "II": "Cat II", "IIAP": "Cat II autopilot"}

# A, B and C of each plane.
_Z = "-0.025 0 -22.50"
_W_2, _Y_2 = "0.0358 0 -6.19", "0.031955 0.280291 -28.70"
_CONSTANTS: dict[Kind, dict[str, str]] = {
    "I": {"W": "0.0285 0 -8.01", "X": "0.027681 0.1825 -16.72", "Y": "0.023948 0.210054 -21.51", "Z": _Z},
    "II": {"W": _W_2, "X": "0.035282 0.2347 -21.59", "Y": _Y_2, "Z": _Z},
    "IIAP": {"W": _W_2, "W*": "0.042 0 -12.39", "X": "0.04137 0.2752 -25.32", "Y": _Y_2, "Z": _Z},
}
_SIX_PLACES = "Half a unit of the last place: six places for A and B, and two for C."

# Radio altimeter in metres and feet, then pressure altimeter.
_HEIGHT_LOSSES: dict[Category, str] = {
    "A": "13 42 40 130",
    "B": "18 59 43 142",
    "C": "22 71 46 150",
    "D": "26 85 49 161",
    "H": "8 25 35 115",
}

_HAYWARD_BODY = "000417080BDC00000138321710EC2810691298CB5413E45A01AD07FD5E0136016B99C8FA"


def _oas(kind: Kind, angle_deg: float = 3.0, localizer_m: float = 3000, gradient: float = 0.025) -> Oas:
    return oas_constants(kind, angle_deg * DEG, localizer_m, gradient)


def _constants(*kinds: Kind) -> Iterator[Entry]:
    for kind in kinds:
        oas, inputs = _oas(kind), f"{_NAMES[kind]}, {_STANDARD}"
        for name, figures in _CONSTANTS[kind].items():
            (a, b, c), plane = figures.split(), oas[name]
            yield Entry(f"{name}: A", inputs, "", a, plane.a, 5e-7)
            yield Entry(f"{name}: B", inputs, "", b, plane.b, 5e-7)
            yield Entry(f"{name}: C", inputs, "m", c, plane.c)


def _template() -> Iterator[Entry]:
    points = {each.name: each for each in template_points(_oas("I"), Criteria()("oas_height"))}
    for row in read_table("oas-template-points.csv"):
        point = points[row["point"]]
        for axis, found in ("x", point.x_m), ("y", point.y_m), ("z", point.z_m):
            yield Entry(f"{point.name}: {axis}", f"Cat I, {_STANDARD}", "m", row[f"{axis}_m"], found, 1)


def _anchors() -> Iterator[Entry]:
    for row in read_table("oas-anchors.csv"):
        kind, quantity = _KINDS[row["category"]], row["quantity"]
        localizer, gradient = row["loc_thr_m"] or "3000", row["ma_gradient_pct"] or "2.5"
        for angle in "2.5", "3.0", "3.5":
            oas = _oas(kind, float(angle), float(localizer), float(gradient) / 100)
            if quantity[0] in "xy":
                point = next(each for each in template_points(oas, 300) if each.name == quantity[1])
                unit, found = "m", point.x_m if quantity[0] == "x" else point.y_m
            else:
                plane = oas[quantity[:-2].replace("star", "*")]
                unit, found = "", plane.a if quantity[-1] == "A" else plane.b
            inputs = f"{_NAMES[kind]}, {angle}°, {localizer} m, {gradient} %"
            yield Entry(quantity, inputs, unit, row[f"gp_{angle}"], found, 0)


def _basic_surfaces() -> Iterator[Entry]:
    planes = {plane.name: plane for group in BASIC_SURFACES.groups for plane in group}
    first, second, missed = (
        planes[name] for name in ("first approach", "second approach", "missed approach")
    )
    side = planes["strip side"]
    for quantity, inputs, printed, found in (
        ("first approach surface: x", "at its start", "60", first.x_at(0)),
        ("first approach surface: x", "at 60 m", "3060", first.x_at(60)),
        ("second approach surface: x", "at 60 m", "3060", second.x_at(60)),
        ("second approach surface: x", "at 300 m", "12660", second.x_at(300)),
        ("missed approach surface: x", "at its start", "-900", missed.x_at(0)),
        ("missed approach surface: x", "at 300 m", "-12900", missed.x_at(300)),
        ("strip: semi-width", "at the threshold", "150", side.half_width(0, 0)),
        ("missed approach surface: semi-width", "at x = −2700 m", "464.7", side.half_width(45, -2700)),
    ):
        yield Entry(quantity, inputs, "m", printed, found)


def _height_losses() -> Iterator[Entry]:
    for category, figures in _HEIGHT_LOSSES.items():
        radio_m, radio_ft, pressure_m, pressure_ft = figures.split()
        for altimeter, metres, feet in ("radio", radio_m, radio_ft), ("pressure", pressure_m, pressure_ft):
            found = height_loss(category, 0, 3 * DEG, Criteria(), radio=altimeter == "radio").total_m
            inputs = f"Cat {category}, {altimeter} altimeter"
            yield Entry("height loss", inputs, "m", metres, found, 0)
            yield Entry("height loss", inputs, "ft", feet, found / FT, 0.5 + 0.5 / FT)


def _apv_1() -> Iterator[Entry]:
    oas, inputs = apv_1(_oas("I"), 3 * DEG, 15, Criteria()), "3°, RDH 15 m"
    yield Entry("W′: A", inputs, "", "0.039290", oas["W′"].a)
    yield Entry("W′: C", inputs, "m", "-38.7545", oas["W′"].c)
    yield Entry("Z starts at x", inputs, "m", "-1625.08", oas["Z"].x_at(0))
    yield Entry(
        "missed approach obstacles start at x",
        inputs,
        "m",
        "-1625.08",
        apv_1_z_origin(3 * DEG, "C", Criteria()),
    )


def _hayward() -> FasBlock:
    return FasBlock(
        provider="WAAS",
        airport="KHWD",
        runway="28L",
        path_id="W28A",
        ltp_latitude=37.65518444,
        ltp_longitude=-122.11475875,
        ltp_height_m=-17.2,
        fpap_latitude=37.66751833,
        fpap_longitude=-122.14179250,
        tch_m=35 * FT,
        tch_unit="ft",
        glide_path_deg=3.1,
        course_width_m=106.75,
        length_offset_m=1224,
        hal_m=40,
        val_m=50,
    )


def _fas_crc() -> Iterator[Entry]:
    yield Entry("CRC", "KHWD runway 28L", "", "40227B2E", _hayward().crc)


def _fas_bytes() -> Iterator[Entry]:
    body = _hayward().encode().hex().upper()
    for start in range(0, len(_HAYWARD_BODY), 12):
        part = slice(start, start + 12)
        yield Entry(
            f"bytes {start // 2} to {start // 2 + 5}", "KHWD runway 28L", "", _HAYWARD_BODY[part], body[part]
        )


REFERENCES = (
    Reference(
        id="oas-cat-1",
        title="OAS constants, Cat I",
        source=sources.in_general_report("Doc 8168's one published set"),
        method="From the anchors below. The report also prints Z once with −0.0025x, which is a misprint.",
        tolerance_reason=_SIX_PLACES,
        entries=lambda: _constants("I"),
    ),
    Reference(
        id="oas-template",
        title="OAS template points",
        source=sources.in_general_report("Doc 8168's Cat I template"),
        method="Where the planes meet, at threshold level and at 300 m.",
        tolerance_reason="1 m, stated with the reference figures, which are in whole metres.",
        entries=_template,
    ),
    Reference(
        id="oas-cat-2",
        title="OAS constants, Cat II",
        source=sources.SECOND_HAND,
        basis="second-hand",
        method="From the anchors below.",
        tolerance_reason=_SIX_PLACES,
        entries=lambda: _constants("II", "IIAP"),
    ),
    Reference(
        id="oas-anchors",
        title="OAS anchors",
        source=sources.SECOND_HAND,
        basis="second-hand",
        method=(
            "Read back from the finished planes. pansops interpolates between these very figures, so this shows "
            "that the planes pass through them, and not that they are ICAO's."
        ),
        tolerance_reason=EXACT,
        entries=_anchors,
    ),
    Reference(
        id="basic-ils",
        title="Basic ILS surfaces",
        source="Doc 8168 Vol II, the extents of the surfaces; partly second-hand",
        basis="second-hand",
        method="Where the planes reach each height.",
        entries=_basic_surfaces,
    ),
    Reference(
        id="height-loss",
        title="Height loss",
        source=sources.in_general_report("Table 3.4.1"),
        method=(
            "At sea level and 3°. pansops converts the metric figure exactly, so in feet its pressure altimeter "
            "margins for Cat B, D and H are up to 0.9 ft under the table's."
        ),
        tolerance_reason="None in metres. In feet, 0.5 m and 0.5 ft together, since each column is rounded apart.",
        entries=_height_losses,
    ),
    Reference(
        id="apv-1",
        title="SBAS APV I surfaces",
        source=sources.APART,
        basis="computed apart",
        method="From the Cat I constants.",
        entries=_apv_1,
    ),
    Reference(
        id="fas-crc",
        title="FAS data block CRC",
        source="The FAA's path point record for Hayward (KHWD) runway 28L",
        method="The block is encoded from its fields.",
        tolerance_reason=EXACT,
        entries=_fas_crc,
    ),
    Reference(
        id="fas-bytes",
        title="The bytes of that block",
        source=sources.APART,
        basis="computed apart",
        method="The block is encoded from its fields.",
        tolerance_reason=EXACT,
        entries=_fas_bytes,
    ),
    Reference(
        id="fas-crc-others",
        title="Four more FAS CRCs",
        source="The FAA's path point records for KBTV 01, 15 and 33, and KBUR 08",
        method="Their fields are in FAA data that is not bundled. The test suite checks them where it has that data.",
    ),
    Reference(
        id="collision-risk",
        title="A run of ICAO's collision risk model",
        source=sources.in_general_report("Figure 3.4.4"),
        method="The obstacles of the exercise were not printed.",
    ),
)
