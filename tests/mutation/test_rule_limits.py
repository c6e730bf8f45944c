"""The limit to which each rule holds a design, for each category that has its own."""

import pytest
from building import (
    END,
    FAF,
    FT,
    IF,
    MAPT,
    NM,
    Sketch,
    Terminal,
    check,
    conventional,
    departure,
    heading,
    radius_nm,
    tas_kt,
    transition,
)
from worked import (
    FINAL_MIN_KT,
    GROUND_FT,
    INITIAL_KT,
    INITIAL_MIN_KT,
    arrival,
    at,
    by_category,
    every_category,
    hold,
    offset_final,
    reversal,
    sin,
    tan,
    vertical,
)

import pansops

RF = {"path": "RF", "fix": "OUT", "centre": "C", "turn": "left"}
CLIMB = {"path": "CA", "course": 1 + 0j, "altitude": "300 m"}
RNP_AR = {"procedure": {"type": "rnp-ar"}, "aerodrome": {"minimum_temperature": "-20 C"}}
SLOW = {"speed": "100 kt"}


def assert_limits(found, expected):
    """Each key is part of one rule's name. Limits are published to 0.01 NM at the finest."""
    limits = {}
    for words in expected:
        (limits[words],) = {each.limit for each in found.checks if words in each.rule}
    assert limits == {words: round(limit, 2) for words, limit in expected.items()}


@every_category
def test_the_ias_turn_descent_and_length_limits_of_an_rnp_approach(category):
    legs = ({"fix": "IAF", "altitude": "4000 ft"}, {"fix": "MID"} | SLOW, IF, FAF | SLOW)
    found = Sketch({"IAF": -21, "MID": -16}, legs, (END | SLOW,), category).assess()
    assert_limits(
        found,
        {
            "speed limit at MID": INITIAL_MIN_KT[category],
            "speed limit at FAF": FINAL_MIN_KT[category],
            "speed limit at END": by_category(100, 130, 160, 185, 230, 90)[category],
            "turn at IF": 90,
            "turn at FAF": 60 if category == "H" else 30,
            "initial descent gradient": 10 if category == "H" else 8,
            "intermediate descent gradient": 10 if category == "H" else 5.2,
            "final descent gradient, steepest": by_category(6.5, 6.5, 6.1, 6.1, 6.1, 10)[category],
            "final descent gradient, shallowest": 5.2,
            "final offset": 30 if category in "ABH" else 15,
            "final passes the centreline": 150,
            "MSD: IAF-MID": 3,
            "MSD: IF-FAF": 1.5,
            "intermediate length against MSD": 2,
            "final length, shortest": 3,
            "final length, longest": 10,
        },
    )


def test_offset_intercept_min():
    assert_limits(offset_final(10, "A").assess(), {"final meets the centreline": 1400})


@pytest.mark.parametrize(("category", "least", "seconds"), [("D", 50, 5), ("H", 30, 3)])
def test_msd_least_turn_and_fly_by_time(category, least, seconds):
    fixes = {"IAF": -11 - 9 * heading(20)}
    legs = ({"fix": "IAF"}, IF | {"altitude": "18000 ft"}, FAF)
    found = Sketch(fixes, legs, categories=category).assess()
    tas = tas_kt(INITIAL_KT[category], 18_000)
    msd = radius_nm(tas, 25) * tan(least / 2) + seconds * tas / 3600
    assert_limits(found, {"intermediate length against MSD": msd + 2})


@pytest.mark.parametrize(("category", "seconds"), [("D", 10), ("H", 5)])
def test_msd_fly_over_time_intercept_and_roll_out_bank(category, seconds):
    legs = (IF | {"fly_over": True}, FAF)
    fixes = {"IF": -25, "IAF": -25 + 9j}
    found = Sketch(fixes, legs, categories=category, procedure=transition("IAF")).assess()
    tas = tas_kt(INITIAL_KT[category], 3000)
    msd = radius_nm(tas, 25) * (1 + 1 / sin(30)) + radius_nm(tas, 15) * tan(15) + seconds * tas / 3600
    assert_limits(found, {"intermediate length against MSD": msd + 2})


@pytest.mark.parametrize(("altitude", "bank"), [("19000 ft", 25), ("19100 ft", 15)])
def test_rf_radius_min_and_bank_max_about_the_high_altitude(altitude, bank):
    found = Sketch({"IF": -10 + 10j, "C": -10 + 5j, "OUT": -10}, (IF | {"altitude": altitude}, RF, FAF))
    assert_limits(found.assess(), {"RF radius": 2, "RF bank": bank})


@pytest.mark.parametrize(("category", "descent"), [("C", 8), ("H", 10)])
def test_descent_max_arrival_and_straight_leg_min_en_route(category, descent):
    assert_limits(arrival(category=category).assess(), {"descent gradient: A-B": descent, "MSD: A-B": 5})


# Vertical guidance


@pytest.mark.parametrize(("line", "angle"), [("CAT I", 3.5), ("CAT II", 3)])
def test_path_angle_max_and_the_fap_and_ils_if_distance_max(line, angle):
    assert_limits(vertical(line), {"glide path angle": angle, "FAP distance": 10, "IF distance": 25})


@pytest.mark.parametrize(("sbas", "val"), [("APV I", 50), ("CAT I", 35)])
def test_fas_hal_and_val_are_coded_in_steps_of_a_fifth_of_a_metre(sbas, val):
    block = bytes.fromhex(vertical("LPV", sbas=sbas, fas={"ellipsoid_height": "50 m"}).fas.block)
    assert [*block[34:36]] == [5 * 40, 5 * val]


@pytest.mark.parametrize(
    ("category", "degrees", "length"),
    [
        ("C", 15, 1.5),
        ("C", 30, 2),
        *((category, 60, length) for category, length in zip("ABC", (2, 2, 2.5), strict=True)),
        *((category, 90, length) for category, length in zip("ABC", (2, 2, 3), strict=True)),
    ],
)
def test_ils_intermediate_min_localizer_intercept_and_sector_width(category, degrees, length):
    sketch = Sketch({"IAF": -11 - 9 * heading(degrees)}, categories=category, localizer=2)
    sketch.procedure = transition("IAF")
    document = sketch.document()
    document["navaids"]["LOC"]["sector_width"] = "200 m"
    found = pansops.assess(pansops.Design(**document)).procedures["test"]
    assert_limits(found, {"against the intercept": length, "turn at IF": 90, "sector width": 210})


def test_the_height_and_offset_of_each_exempt_object():
    exempt = {"OB1": "antenna", "OB2": "taxiing", "OB3": "holding", "OB4": "holding"}
    found = vertical("CAT I", [at(-200, y, 14) for y in (130, 160, 121, 119)], exempt=exempt)
    expected = {"OB3: past the threshold, furthest": 250}
    for name, (height, offset) in zip(exempt, [(17, 120), (22, 150), (22, 120), (15, 75)], strict=True):
        expected |= {f"{name}: height": height, f"{name}: offset": offset}
    assert_limits(found, expected)


@pytest.mark.parametrize("category", "ABCD")
def test_ar_ias_min_and_vpa_max(category):
    legs = ({"fix": "IAF", "altitude": "4000 ft"} | SLOW, IF | SLOW, FAF | SLOW)
    found = Sketch({"IAF": -16}, legs, (END | SLOW,), category, **RNP_AR).assess()
    assert_limits(
        found,
        {
            "speed limit at IAF": by_category(110, 140, 210, 210)[category],
            "speed limit at IF": by_category(110, 140, 180, 180)[category],
            "speed limit at FAF": by_category(100, 120, 140, 165)[category],
            "speed limit at END": by_category(100, 130, 165, 185)[category],
        },
    )
    assert check(found, "VPA").limit == by_category(5.7, 4.2, 3.6, 3.1)[category]


@pytest.mark.parametrize(("altitude", "degrees"), [("19000 ft", 90), ("19100 ft", 70)])
def test_ar_fly_by_max(altitude, degrees):
    legs = ({"fix": "IAF"}, IF | {"altitude": altitude}, FAF)
    found = Sketch({"IAF": -11 - 9 * heading(30)}, legs, categories="A", **RNP_AR).assess()
    assert_limits(found, {"turn at IF": degrees})


def rolling_out(at_nm, obstacles=(), missed=END):
    fixes = {"IF": -at_nm - 4 + 9j, "FAF": -at_nm - 4 + 4j, "C": -at_nm + 4j, "OUT": -at_nm}
    legs = (IF, FAF | {"altitude": "2500 ft"}, RF)
    return Sketch(fixes, legs, (missed,), "A", list(obstacles), **RNP_AR).assess()


@pytest.mark.parametrize(("roll_out_nm", "bank"), [(1.42, 20), (1.36, 3)])
def test_ar_bank_max_about_the_roll_out_height(roll_out_nm, bank):
    assert_limits(rolling_out(roll_out_nm), {"RF bank": bank, "FROP": (150 - 15) / tan(3) / NM})


@pytest.mark.parametrize(("rnp", "seconds"), [("1 NM", 15), ("0.5 NM", 50)])
def test_ar_roll_out_time_and_tailwind(rnp, seconds):
    found = rolling_out(3, [at(1000, 0, 100)], END | {"rnp": rnp})
    frop = (100 + 40 - 15) / tan(3) / NM + seconds * (tas_kt(100, GROUND_FT) + 15) / 3600
    assert_limits(found, {"FROP": frop})


def test_ar_inertial_drift():
    found = Sketch(missed=(END | {"rnp": "0.5 NM"},), categories="A", **RNP_AR).assess()
    assert_limits(found, {"inertial drift": (0.5 - 0.3) * tas_kt(100, GROUND_FT) / 8})


# Conventional approaches


@pytest.mark.parametrize(
    ("category", "kind", "level", "range_nm"),
    [("A", "VOR/DME", 1, 20), ("B", "NDB/DME", 1, 15), ("C", "VOR/DME", 1.5, 20)],
)
def test_the_conventional_intermediate_level_portion_range_and_tolerance(category, kind, level, range_nm):
    assert_limits(
        conventional(kind, categories=category).assess(),
        {
            "fix tolerance at FAF": 1,
            "line to the DME at FAF": 23,
            "turn at IF": 120,
            "turn at FAF": 30,
            "intermediate length against": 5,
            "intermediate length, longest": 15,
            "level portion": level,
            "range of the final": range_nm,
        },
    )


@pytest.mark.parametrize(("degrees", "length"), [(90, 5), (91, 6), (114, 9), (114.5, 10)])
def test_intermediate_grows_from_a_right_angle_by_each_growth_step(degrees, length):
    legs = [{"fix": "IAF", "altitude": "5000 ft"}, IF, FAF, MAPT, END]
    found = conventional(legs=legs, fixes={"IAF": -11 - 10 * heading(degrees)}).assess()
    assert_limits(found, {"intermediate length against": length})


@pytest.mark.parametrize(("degrees", "leads"), [(69, []), (71, ["Publish: a lead of 2 NM before IF"])])
def test_lead_turn_and_distance(degrees, leads):
    legs = [{"fix": "IAF", "altitude": "5000 ft"}, IF, FAF, MAPT, END]
    found = conventional(legs=legs, fixes={"IAF": -11 - 10 * heading(degrees)}).assess()
    assert [note.split(",")[0] for note in found.notes if "a lead" in note] == leads


def test_dme_arc_radius_min():
    arc = [
        {"fix": "IAF", "altitude": "5000 ft"},
        {"path": "AF", "fix": "IF", "centre": "AID", "turn": "right"},
    ]
    assert_limits(conventional(fixes={"IAF": 2 - 13j}, transitions={"ARC": arc}).assess(), {"DME arc": 7})


@pytest.mark.parametrize(("kind", "degrees"), [("VOR", 30), ("NDB", 45)])
def test_crossing_min(kind, degrees):
    found = hold(navaids={"AID": ("VOR", -15), "SIDE": (kind, 12j)}, navaid="AID", crossing="SIDE").assess()
    assert_limits(found, {"crossing angle": degrees})


@pytest.mark.parametrize("category", "ABC")
def test_reversal_descent_entry_and_time_step_with_no_faf_on_the_aerodrome(category):
    outbound, least, most = (365, 180, 305) if category == "C" else (245, 120, 200)
    transitions = {"END": [{"fix": "END", "altitude": "5000 ft"}, {"fix": "AID"}]}
    assert_limits(
        reversal(category=category, transitions=transitions).assess(),
        {
            "each minute outbound": round(outbound / FT),
            "inbound, least": least,
            "inbound, most": most,
            "entry to the reversal": 30,
            "outbound time in steps": 30,
            "on the aerodrome": 1,
        },
    )


# Departures and sectors


@pytest.mark.parametrize(("turning", "km"), [(False, 20), (True, 10)])
def test_unguided_straight_and_turning_max(turning, km):
    legs = [CLIMB, *([{"path": "DF", "fix": "AID", "turn": "left"}] if turning else [])]
    found = departure(legs, navaids={"AID": ("VOR", 3 + 20j)}).assess()
    assert_limits(found, {"without track guidance" + " after a turn" * turning: km / 1.852})


def test_departure_gradient_max():
    found = departure([CLIMB], None, [(2.5, 400)]).assess()
    assert [each.limit for each in found.failed_checks if each.unit == "%"] == [15]


@pytest.mark.parametrize(("arc", "least"), [({}, 30), ({"straight-in": "12 NM"}, 45)])
def test_taa_side_leg_min_split_min_and_sector_arc(arc, least):
    procedure = {"type": "taa", "approach": "approach", "splits": ["90 T"], "step_down": arc}
    sketch = Terminal({"L": -11 + 5j, "R": -11 - 5j}, procedure=procedure, with_approach=transition("L", "R"))
    arcs = {"nearest": 10, "furthest": 15} if arc else {}
    assert_limits(sketch.assess(), {"base leg": 70, "width of straight-in": least} | arcs)


@pytest.mark.parametrize(("higher_ft", "may_share"), [(320, True), (330, False)])
def test_sector_merge(higher_ft, may_share):
    """In steps of 100 ft no difference comes near 100 m."""
    halves = [{"from": 1 + 0j, "to": -1 + 0j}, {"from": -1 + 0j, "to": 1 + 0j}]
    obstacles = [(20j, 900), (-20j, 900 + higher_ft * FT)]
    procedure = {"type": "msa", "sectors": halves, "criteria": {"round_altitude_ft": "10 ft"}}
    found = Terminal(obstacles=obstacles, procedure=procedure).assess()
    assert any("share" in note for note in found.notes) == may_share
