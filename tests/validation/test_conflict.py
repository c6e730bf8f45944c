import json
import math
from statistics import NormalDist

import ezdxf
import numpy as np
import pytest
import typer
from building import FT, KT, NM, ROOT, quick_only, tas_kt
from generating import NOON, aerodrome, departure, latitude_longitude, position, write_csv
from typer.testing import CliRunner

import pansops
from pansops import InputError
from pansops.cli.conflict import conflict as command
from pansops.validation.conflict import study
from pansops.validation.conflict.run import conflict

HARROWMERE = ROOT / "samples/harrowmere/design.toml"
RUNWAYS = {"09": (0j, 1.8 + 0j), "27": (1.8 + 0j, 0j)}
FIXES = {"OUT": 30, "N": 16 + 20j, "S": 16 - 20j, "W": -4 + 10j, "E": 36 + 10j, "FAR": -30}


def star(*legs):
    coded = [{"fix": fix, "altitude": f"{feet} ft", "speed": "220 kt"} for fix, feet in legs]
    return {"type": "arrival", "categories": ["C"], "navigation": "RNAV 1", "legs": coded}


def sid(runway="09", fix="OUT", course="90 T", **keys):
    leg = {"path": "CF", "fix": fix, "course": course, **keys}
    return {"type": "departure", "runway": runway, "categories": ["C"], "navigation": "RNAV 1", "legs": [leg]}


def design(procedures, fixes=None, **settings):
    places = {name: position(place) for name, place in (FIXES | (fixes or {})).items()}
    home = aerodrome(RUNWAYS)
    runways = {name: each.replace(end_elevation=each.elevation) for name, each in home.runways.items()}
    return home.replace(
        runways=runways, fixes=places, procedures=procedures, conflict={"descent": "lowest"} | settings
    )


def level_crossing(other_ft=6000, **settings):
    return design(
        {"a": star(("N", 6000), ("S", 6000)), "b": star(("W", other_ft), ("E", other_ft))}, **settings
    )


def climb_through(feet=8000, **leg):
    return design({"sid": sid(**leg), "star": star(("N", feet), ("S", feet))})


@pytest.fixture(scope="module", params=quick_only(["part", "whole"], "part"))
def harrowmere(request):
    sample = pansops.load(HARROWMERE)
    others = ("vor-09", "loc-09", "ndb-09", "rnp-ar-27", "star") if request.param == "part" else ()
    return conflict(
        sample.replace(procedures={k: v for k, v in sample.procedures.items() if k not in others})
    )


def test_a_level_crossing_has_its_hot_spot_offset_and_rate_by_hand():
    result = conflict(level_crossing(flows_per_hour={"a": 6}), monte_carlo=200)
    (pair,), speed = result.pairs, tas_kt(220, 6000) * math.sqrt(276.1 / 291.1) * KT
    (spot,) = pair.hot_spots
    assert (spot.position.latitude, spot.position.longitude) == pytest.approx(
        np.ravel(latitude_longitude(16 + 10j)), abs=0.005
    )
    assert (spot.geometry, round(spot.angle_deg), round(spot.first.altitude_ft)) == ("crossing", 90, 6000)
    assert np.average(pair.offset_s, weights=pair.probability) == pytest.approx(-10 * NM / speed, abs=4)
    assert pair.conflicts_per_hour == pytest.approx(
        6 * 10 * 2 * 3 * NM * math.sqrt(2) / speed / 3600, rel=0.03
    )
    assert max(each.probability for each in pair.monte_carlo) > 0.95
    assert not result.passed


def test_the_restriction_between_level_routes_is_the_separation_and_the_errors():
    needed_ft = 1000 + NormalDist().inv_cdf(0.99) * math.hypot(50, 50)
    (pair,) = conflict(level_crossing()).pairs
    found = {(each.sense, each.altitude_ft) for remedy in pair.remedies for each in remedy.restrictions}
    assert found == {("at or above", 6000 + math.ceil(needed_ft / 100) * 100)}
    assert conflict(level_crossing(7200)).passed
    assert not conflict(level_crossing(7100)).passed


@pytest.mark.parametrize(("in_10_000", "serious"), [(200, [True]), (105, [])])
def test_a_simulation_over_the_threshold_overrules_a_pair_that_seemed_safe(monkeypatch, in_10_000, serious):
    """The 95 % bounds are 1.7 to 2.3 %, and 0.86 to 1.27 %. The threshold is 1 %."""
    monkeypatch.setattr(
        study, "simulate_encounter", lambda one, other, offsets, *_, **keys: np.full(len(offsets), in_10_000)
    )
    result = conflict(level_crossing(7200), monte_carlo=10_000)
    assert not result.pairs[0].over_threshold
    assert [each.serious for each in result.findings] == serious


def test_a_hold_in_a_route_is_said_not_to_be_assessed():
    holding = star(("N", 6000), ("S", 6000))
    holding["legs"].append({"path": "HM", "fix": "S", "course": "180 T", "altitude": "6000 ft"})
    result = conflict(design({"a": holding, "b": star(("W", 9000), ("E", 9000))}))
    assert "The hold of a at S is not assessed." in result.warnings


def test_a_departure_is_held_under_an_arrival_but_never_under_its_own_minimum():
    def below(pair):
        return [
            e.altitude_ft for each in pair.remedies for e in each.restrictions if e.sense == "at or below"
        ]

    (pair,) = conflict(climb_through()).pairs
    assert below(pair) == [6800]
    (pair,) = conflict(climb_through(altitude="14000 ft")).pairs
    assert pair.over_threshold
    assert all(feet >= 14000 * 17.2 / 28.2 for feet in below(pair))


def test_no_restriction_asks_for_more_than_the_aircraft_can_climb():
    close = design({"sid": sid(), "star": star(("N", 2000), ("S", 2000))}, {"N": 6.5 + 9j, "S": 6.5 - 1j})
    (pair,) = conflict(close).pairs
    assert pair.peak_probability > 0.5
    asked = {(e.label, e.sense): e for remedy in pair.remedies for e in remedy.restrictions}
    assert set(asked) == {("sid", "at or below"), ("star", "at or above")}
    held = asked["sid", "at or below"]
    assert held.altitude_ft >= 116 + 0.033 * held.to_nm * NM / FT
    assert asked["star", "at or above"].altitude_ft >= held.altitude_ft + 1000


def test_no_restriction_parts_a_missed_approach_from_the_departure_that_shares_its_track(harrowmere):
    (pair,) = (each for each in harrowmere.pairs if each.label == "rnp-27 missed approach × sid-27")
    assert pair.peak_probability > 0.9
    assert pair.remedies == ()
    assert pair.no_remedy.startswith("No altitude restriction can help")


def test_flows_that_join_are_sequenced_unless_they_also_cross():
    fixes = {"P": 30 + 10j, "Q": 30 - 12j}
    joined = design({"a": star(("N", 6000), ("S", 6000)), "b": star(("E", 6000), ("S", 6000))})
    result = conflict(joined)
    assert result.passed
    assert result.pairs[0].sequenced
    assert result.pairs[0].peak_probability > 0.5
    around = star(("W", 6000), ("P", 6000), ("Q", 6000), ("S", 6000))
    (pair,) = conflict(design({"a": star(("N", 6000), ("S", 6000)), "b": around}, fixes)).pairs
    assert pair.join_left_out
    assert [round(spot.first.distance_nm) for spot in pair.hot_spots] == [10]


def test_opposite_runways_are_skipped_unless_named():
    both = design({"east": sid(), "west": sid("27", "FAR", "270 T"), "star": star(("N", 9000), ("S", 9000))})
    assert [each.procedures for each in conflict(both).skipped] == [("east", "west")]
    assert [each.label for each in conflict(both, "east").pairs] == ["east × star"]
    named = conflict(both, "west", "east")
    assert named.pairs[0].by_runway
    assert "because they were named" in named.warnings[0]
    assert conflict(both.replace(conflict={"runway_zone": "0 NM"}), "west", "east").pairs[0].over_threshold


def test_every_pair_of_the_sample_is_accounted_for(harrowmere):
    untracked = {each.procedure for each in harrowmere.not_assessed}
    assert untracked == {"omni-27", "hold-tarne", "circling", "msa", "taa-09"}
    count = len(harrowmere.design.procedures) - len(untracked)
    computed = {(each.first, each.second) for each in harrowmere.pairs if each.first != each.second}
    assert len(computed) + len(harrowmere.skipped) == count * (count - 1) / 2
    assert len(harrowmere.findings) < 10


def test_trajectories_keep_to_the_design(harrowmere):
    routes = {each.label: each for each in harrowmere.routes}
    ils, missed = routes["ils-09"], routes["ils-09 missed approach"]
    to_go = ils.envelope.station_m[-1] - ils.envelope.station_m
    glide_path = 390 * FT + 15 + to_go * math.tan(math.radians(3))
    assert abs(ils.trajectory.altitude_m - glide_path)[to_go < 5 * NM].max() < 8
    assert ils.envelope.low_m[to_go > 12 * NM].min() >= 3200 * FT - 0.01
    assert (np.diff(missed.trajectory.altitude_m) > -1e-6).all()
    assert missed.envelope.high_m.max() == pytest.approx(4000 * FT)
    assert missed.trajectory.points.real.max() < 6 * NM  # at 2.5 % it would turn 10 NM out
    assert (missed.flow_per_hour, routes["rnp-09 from SULIS"].flow_per_hour) == pytest.approx((0.1, 10 / 3))
    assert all(each.speed_kt <= tas_kt(220, each.altitude_ft) for each in routes["sid-09"].errors)
    assert (ils.aircraft_type, ils.aircraft_type_source) == ("A320", "default for Cat C")


def test_profiles_and_errors_are_fitted_from_tracks(tmp_path):
    gradients, knots = np.linspace(300, 500, 12), np.linspace(180, 220, 12)
    flights = []
    for number, (gradient, speed) in enumerate(zip(gradients, knots, strict=True)):
        flight = departure(f"DEP{number}", "09", gradient, 30, RUNWAYS, start=NOON + 900 * number)
        flights.append(flight.but(points=[*flight.points[:-1], (*flight.points[-1][:2], speed)]))
    crossing = climb_through().replace(traffic={"altitudes": "qnh"})
    result = conflict(crossing, tracks=write_csv(tmp_path / "all.csv", flights))
    flown, row = result.routes[0], result.routes[0].errors[4]
    from_lift_off = row.distance_nm + 0.8
    assert (flown.profile_flights, flown.cross_track_flights) == (12, 12)
    assert row.altitude_ft == pytest.approx(100 + 400 * from_lift_off, rel=0.03)
    assert row.vertical_ft == pytest.approx(gradients.std(ddof=1) * from_lift_off, rel=0.03)
    assert row.along_track_nm == pytest.approx((200 / knots).std(ddof=1) * row.distance_nm, rel=0.05)
    assert row.cross_track_nm < 0.05
    assert any(
        each.startswith("With fewer than 10") and each.endswith("for star.") for each in result.warnings
    )
    with write_csv(tmp_path / "few.csv", flights[:9]).open("a") as file:
        file.write("not a record\n")
    few = conflict(crossing, tracks=tmp_path / "few.csv")
    assert (result.complete, few.complete) == (True, False)
    assert few.routes[0].errors == conflict(crossing).routes[0].errors
    assert any(each.endswith("for sid, star.") for each in few.warnings)


@pytest.mark.parametrize(
    ("settings", "names", "said"),
    [
        ({}, ("a", "bb"), "procedure 'bb' is not defined. Did you mean 'b'"),
        ({}, ("a", "a"), "no two routes"),
        ({"aircraft_types": {"c": "A320"}}, (), "conflict.aircraft_types: procedure 'c'"),
        ({"aircraft_types": {"a": "AT76"}}, (), "conflict.aircraft_types.a: AT76 cannot be flown"),
        ({"threshold": 0.01}, (), "has no unit"),
        ({"flow_per_hour": -1}, (), "flow_per_hour"),
        ({"correlation": {"vertical": 2}}, (), "vertical"),
    ],
)
def test_bad_input_is_named(settings, names, said):
    with pytest.raises(InputError, match=said):
        conflict(level_crossing(**settings), *names)


def test_outputs_are_repeatable_and_keep_names_as_text(tmp_path):
    crossing = level_crossing()
    named = crossing.replace(procedures={"<b>$a$": crossing.procedures["a"], "b": crossing.procedures["b"]})
    first, second = (pansops.write(conflict(named, monte_carlo=50), tmp_path / each) for each in "12")
    assert [each.read_bytes() for each in first] == [each.read_bytes() for each in second]
    assert "<b>$a$" not in (tmp_path / "1/report.html").read_text(encoding="utf-8")
    drawing = ezdxf.readfile(tmp_path / "1/conflict.dxf")
    audit = drawing.audit()
    assert not audit.errors
    assert not audit.fixes
    (outline,) = drawing.modelspace().query("LWPOLYLINE[layer=='HOT_SPOT_B_A_B']")
    assert outline.closed
    assert outline.dxf.elevation == pytest.approx(6000 * FT)


@pytest.mark.parametrize(("other", "status"), [("sid-27", 1), ("sid-09", 0)])
def test_the_command_fails_under_strict_only_with_a_conflict(tmp_path, other, status):
    app = typer.Typer()
    app.command()(command)
    ran = CliRunner().invoke(app, [str(HARROWMERE), "star", other, "--out", str(tmp_path), "--strict"])
    assert ran.exit_code == status
    (pair,) = json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))["pairs"]
    assert pair["over_threshold"] == bool(status)
