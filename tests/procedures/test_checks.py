import math

import pytest
from building import END, FAF, FT, IF, NM, Sketch, check, heading, radius_nm, tas_kt, transition

from pansops import InputError

RF = {"path": "RF", "fix": "OUT", "centre": "C", "turn": "left"}


def offset(degrees, crossing, category):
    inbound = heading(degrees)
    fixes = {
        "M": crossing,
        "FAF": crossing - 4.2 * inbound,
        "IF": crossing - 10 * inbound,
        "END": crossing + 12 * inbound,
    }
    return Sketch(fixes, mapt={"fix": "M", "role": "MAPt"}, categories=category)


def on_arc(radius, speed="250 kt"):
    fixes = {"IF": -8 + 2j * radius, "C": -8 + 1j * radius, "OUT": -8}
    return Sketch(fixes, ({**IF, "speed": speed}, RF, FAF))


def test_a_sound_design_passes_every_check():
    assert (
        Sketch({"IAF": -11 + 8j}, procedure=transition("IAF"), categories="ABCDEH").assess().failed_checks
        == ()
    )


TAS = tas_kt(250, 3000)
MSD_90 = radius_nm(TAS, 25) + 5 * TAS / 3600


@pytest.mark.parametrize(
    ("sketch", "rule", "value", "limit"),
    [
        (
            Sketch({"IAF": -11 + 9 * heading(80)}, procedure=transition("IAF")),
            "alignment: turn at IF",
            100,
            90,
        ),
        (Sketch({"IF": -5 - 7 * heading(35)}), "alignment: turn at FAF", 35, 30),
        (offset(20, -1, "C"), "alignment: final offset", 20, 15),
        (offset(35, -1, "A"), "alignment: final offset", 35, 30),
        (offset(10, -0.5, "C"), "alignment: final meets", 926, 1400),
        (
            Sketch({"IF": -11 + 0.1j, "FAF": -5 + 0.1j, "M": 0.1j}, mapt={"fix": "M", "role": "MAPt"}),
            "alignment: final passes",
            185.2,
            150,
        ),
        (Sketch({"FAF": -2.5}), "final length, shortest", 2.5, 3),
        (Sketch({"FAF": -10.5, "IF": -16}), "final length, longest", 10.5, 10),
        (Sketch({"FAF": -4}), "final descent gradient, steepest", 100 * (1750 * FT - 45) / (4 * NM), 6.1),
        (Sketch({"FAF": -4}, categories="B"), "final descent gradient, steepest", 6.6, 6.5),
        (Sketch({"FAF": -6}), "final descent gradient, shallowest", 4.4, 5.2),
        (Sketch({"IF": -8}), "intermediate descent gradient", 100 * 1250 * FT / (3 * NM), 5.2),
        (
            Sketch({"IAF": -15}, procedure=transition("IAF", altitude="5000 ft")),
            "initial descent gradient",
            8.2,
            8,
        ),
        (Sketch({"IAF": -13.5}, procedure=transition("IAF")), "length against MSD: IAF-IF", 2.5, 3),
        (
            Sketch({"IF": -9, "IAF": -9 + 8j}, procedure=transition("IAF")),
            "intermediate length",
            4,
            MSD_90 + 2,
        ),
        (
            Sketch(
                {"BASE": -11 + 5j, "IAF": -3 + 5j},
                ({"fix": "IAF", "altitude": "3000 ft"}, {"fix": "BASE"}, IF, FAF),
            ),
            "length against MSD: BASE-IF",
            5,
            2 * MSD_90,
        ),
        (Sketch(obstacles=[(-9, 400)]), "altitude against the segment minimum: intermediate", 1750, 1900),
        (
            Sketch(missed=({**END, "altitude": "500 m"},), obstacles=[(13, 460)]),
            "altitude against the segment minimum: missed",
            500,
            550,
        ),
        (Sketch(obstacles=[(-3, 470)]), "altitude at FAF against the OCA", 1750, 1790),
        (Sketch(missed=({**END, "speed": "170 kt"},)), "speed limit at END", 170, 185),
        (Sketch(approach=(IF, {**FAF, "speed": "60 kt"})), "speed limit at FAF", 60, 130),
        (
            Sketch({"M": 0 + 2j, "FAF": -5 + 1j, "IF": -10}, mapt={"fix": "M", "role": "MAPt"}),
            "alignment: final meets the centreline after the FAF",
            10 * NM,
            round(24 / 26**0.5 * NM, 1),
        ),
        (
            Sketch(
                {"IAF": -25},
                procedure={"transitions": {"A": [{"fix": "IAF"}, {"fix": "IF", "altitude": "9000 ft"}]}},
            ),
            "intermediate descent gradient",
            100 * 7250 * FT / (6 * NM),
            5.2,
        ),
        (
            Sketch({"TURN": 4, "END": 4 + 20j}, missed=({"path": "DF", "fix": "TURN"}, END)),
            "length against MSD: RW09-TURN",
            4,
            radius_nm(tas_kt(265, 1098.4), 15) + 5 * tas_kt(265, 1098.4) / 3600,
        ),
        (on_arc(1.9, "185 kt"), "RF radius", 1.9, 2),
        (on_arc(2.5), "RF bank", math.degrees(math.atan((TAS + 53) ** 2 / (68626 * 2.5))), 25),
    ],
)
def test_a_broken_rule_fails_with_its_value_and_limit(sketch, rule, value, limit):
    found = check(sketch.assess(), rule)
    assert (found.passed, found.value, found.limit) == (
        False,
        pytest.approx(value, abs=0.051),
        pytest.approx(limit, abs=0.006),
    )


def test_direct_to_fix_after_a_fly_by_breaks_the_leg_sequence():
    legs = [{"fix": "TURN"}, {"path": "DF", "fix": "END"}]
    sketch = Sketch({"TURN": 6, "END": 8 + 20j}, missed=legs)
    assert not check(sketch.assess(), "leg sequence from RW09").passed
    legs[0]["fly_over"] = True
    assert check(sketch.assess(), "leg sequence from RW09").passed


def test_a_leg_with_no_altitude_is_checked_against_the_next_one_given():
    legs = ({"fix": "IAF", "altitude": "6000 ft"}, {"fix": "MID"}, IF, FAF)
    found = Sketch({"IAF": -26, "MID": -18}, legs, obstacles=[(-22, 700)]).assess()
    assert not check(found, "altitude against the segment minimum: initial IAF-MID").passed


@pytest.mark.parametrize(
    ("sketch", "message"),
    [
        (
            Sketch({"IAF": -3 + 1j}, procedure=transition("IAF")),
            r"legs\[2\]: impossible turn: 173° left at IF",
        ),
        (
            Sketch({"END": 1 + 4j}, missed=({"path": "DF", "fix": "END"},)),
            "impossible turn: Cat D.*cannot turn tightly",
        ),
        (
            Sketch({"END": 1 + 9j}, missed=({"path": "DF", "fix": "END"},)),
            "impossible turn.*inside its wind spiral",
        ),
        (Sketch({"END": 20 + 5j}, missed=({**END, "turn": "right"},)), "impossible turn: 346° right"),
        (
            Sketch({"END": 3 + 9j}, missed=({"path": "CF", "fix": "END", "course": 1 + 0j},)),
            "cannot join the course",
        ),
        (Sketch({"IF": -8 + 9j, "C": -8 + 4j, "OUT": -8}, (IF, RF, FAF)), "5.00 and 4.00 NM from C"),
        (Sketch({"OUT": 5, "C": 2.5 + 2j}, missed=(RF, END)), "An RF leg is tangent"),
        (Sketch(missed=({"path": "CA", "course": 1 + 0j, "altitude": "900 ft"}, END)), "TF cannot follow CA"),
        (
            Sketch(missed=({"path": "CA", "course": 1j, "altitude": "900 ft"}, {**END, "path": "DF"})),
            "not implemented",
        ),
        (Sketch(approach=(IF, {**FAF, "path": "CF", "course": 1 + 0.1j})), "does not pass through IF"),
        (Sketch({"END": -14 + 0.01j}, missed=({"path": "DF", "fix": "END"},)), "could go either way"),
        (
            Sketch(
                {"END": 10 + 5j},
                missed=(
                    {"path": "CA", "course": 1 + 0j, "altitude": "4000 ft"},
                    {"path": "DF", "fix": "END", "turn": "left"},
                ),
            ),
            "inside its wind spiral",
        ),
        (Sketch({"FAF": -11}), "same place"),
        (Sketch(missed=()), "needs its missed approach"),
        (Sketch(approach=(IF, {"fix": "FAF"})), 'role = "FAF", and 0 have it'),
        (Sketch(approach=({"fix": "IF"}, FAF)), 'role = "IF", and 0 have it'),
        (Sketch(approach=(FAF, IF)), "the IF comes after the FAF"),
        (
            Sketch(procedure={"transitions": {"X": [{"fix": "IF"}, {"fix": "END"}]}}),
            "a transition ends at IF or FAF",
        ),
    ],
)
def test_what_cannot_be_built_is_refused(sketch, message):
    with pytest.raises(InputError, match=f"procedures.test.*{message}"):
        sketch.assess()
