"""Radar positions against places that are worked out the other way round, from the earth to the radar."""

import cmath
import math

import numpy as np
import pytest
from building import NM, WGS84
from pyproj import Proj, Transformer
from pytest import approx
from recordings import SITE, TEXTS, read

from pansops.design.recording import Recording
from pansops.errors import InputError
from pansops.traffic.readers.placing import placement_report

SYSTEM = "+proj=stere +lat_0=18 +lon_0=114 +datum=WGS84"
# The thresholds at RCTP in the radar's plane, and today's runway ends from OurAirports.
RCTP = [
    {"name": "05", "x": "410.178 NM", "y": "417.183 NM", "position": "25.07290, 121.21600"},
    {"name": "23", "x": "411.648 NM", "y": "418.493 NM", "position": "25.09447, 121.24338"},
    {"name": "06", "x": "410.623 NM", "y": "416.506 NM", "position": "25.06084, 121.22349"},
    {"name": "24", "x": "411.988 NM", "y": "417.699 NM", "position": "25.08330, 121.25200"},
]


def around(distances_nm, origin=(121, 25)):
    return [WGS84.fwd(*origin, 67 * n, nm * NM)[:2] for n, nm in enumerate(distances_nm)]


def place(tmp_path, header, rows, radar):
    path = tmp_path / "plots.csv"
    path.write_text(f"time,{header}\n" + "".join(f"12:00:00,{','.join(map(str, row))}\n" for row in rows))
    return read(path, radar=radar)


def in_plane(tmp_path, places, radar, definition=SYSTEM):
    """Aircraft at `places` that all fly 070° true. Gives what was read, and the worst miss in metres."""
    project, unit_nm, rows = Proj(definition), 1 if "kmi" in definition else 1 / NM, []
    for at in places:
        here, ahead = complex(*project(*at)), complex(*project(*WGS84.fwd(*at, 70, 10)[:2]))
        rows.append((here.real * unit_nm, here.imag * unit_nm, 90 - math.degrees(cmath.phase(ahead - here))))
    found = place(tmp_path, "x_nm,y_nm,heading", rows, radar)
    return found, max(WGS84.inv(*np.transpose(places), found["longitude"], found["latitude"])[2])


def control(places, definition=SYSTEM):
    planar = [Proj(definition)(*at) for at in places]
    return [
        {"x": f"{x:.3f} m", "y": f"{y:.3f} m", "position": f"{latitude:.9f}, {longitude:.9f}"}
        for (x, y), (longitude, latitude) in zip(planar, places, strict=True)
    ]


@pytest.mark.parametrize(
    ("definition", "origin"),
    [
        (SYSTEM, (121, 25)),
        (SYSTEM + " +units=kmi +x_0=5000", (121, 25)),
        ("EPSG:32651", (121, 25)),
        ("+proj=stere +lat_0=-17 +lon_0=178 +ellps=WGS84", (179.9, -17)),
        ("+proj=stere +lat_0=90 +lon_0=0 +datum=WGS84", (40, 88)),
    ],
)
def test_a_projection_places_points_and_turns_tracks_to_true_north(tmp_path, definition, origin):
    places = around([0, 5, 30, 60, 100, 150, 220, 400], origin)
    found, miss_m = in_plane(tmp_path, places, {"projection": definition}, definition)
    assert miss_m < 0.15
    assert found["track_deg"] == approx([70] * 8, abs=0.02)


def test_wide_control_points_recover_a_plane_with_a_distant_tangent_point(tmp_path):
    radar = {"control_points": control(around([1, 40, 50, 45, 60, 55]))}
    found, miss_m = in_plane(tmp_path, around([0, 10, 20, 40, 60]), radar)
    assert miss_m < 5 and not found.warnings
    assert found["track_deg"] == approx([70] * 5, abs=0.02)
    assert placement_report(Recording(radar=radar)).worst_residual_m < 2


def test_close_control_points_do_not_set_the_scale_and_warn_of_the_rotation(tmp_path):
    radar = {"control_points": RCTP}
    found = place(tmp_path, "x_nm,y_nm", [(410.178, 417.183), (410.178, 457.183)], radar)
    (west, east), (south, north) = found["longitude"], found["latitude"]
    assert WGS84.inv(west, south, east, north)[2] == approx(40 * NM, abs=5)
    assert "30 NM from them" in found.warnings[0]
    report = placement_report(Recording(radar=radar))
    assert [residual.name for residual in report.residuals] == ["05", "23", "06", "24"]
    assert report.residuals[0].distance_m == approx(WGS84.inv(west, south, 121.216, 25.0729)[2], abs=0.1)
    assert report.rms_residual_m < report.worst_residual_m < 300


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([*RCTP[:3], RCTP[3] | {"y": "417.199 NM"}], "misses point 24"),
        ([point | {"x": point["y"], "y": point["x"]} for point in RCTP], "no fit|misses"),
        ([p | {"x": p["x"][:-2] + "km", "y": p["y"][:-2] + "km"} for p in RCTP], "Check the unit"),
        ([RCTP[0], RCTP[0]], "apart"),
    ],
)
def test_a_bad_fit_is_refused(points, message):
    with pytest.raises(InputError, match=message):
        placement_report(Recording(radar={"control_points": points}))


def test_slant_ranges_against_earth_centred_coordinates(tmp_path):
    centred = Transformer.from_crs("EPSG:4979", "EPSG:4978", always_xy=True).transform
    places, altitudes = around([3, 8, 60, 200]), [9000, 300, 6000, 12000]
    rows = [
        (math.dist(centred(121, 25, 50), centred(*at, altitude)), WGS84.inv(121, 25, *at)[0] % 360, altitude)
        for at, altitude in zip(places, altitudes, strict=True)
    ]
    found = place(tmp_path, "Range (m),Azimuth,Altitude (m)", rows, SITE)
    assert max(WGS84.inv(*np.transpose(places), found["longitude"], found["latitude"])[2]) < 1


def test_a_site_aligned_to_magnetic_north(tmp_path):
    radar = SITE | {"north": "magnetic", "site_x": "100 km", "site_y": "0 km"}
    found = place(tmp_path, "x_km,y_km,track", [(100, 20, 0)], radar)
    assert WGS84.inv(121, 25, found["longitude"][0], found["latitude"][0])[::2] == approx(
        (-4, 20_000), abs=0.1
    )
    assert found["track_deg"] == approx([356], abs=0.02)


def test_without_a_placing_the_error_names_the_keys(tmp_path):
    (tmp_path / "day.txt").write_text(TEXTS["extract"])
    with pytest.raises(InputError, match=r"day\.txt: .*radar\.projection.*control_points.*radar\.site"):
        read(tmp_path / "day.txt", radar={})
    with pytest.raises(InputError, match="not a projection"):
        read(tmp_path / "day.txt", radar={"projection": "EPSG:4326"})
    with pytest.raises(InputError, match="site_elevation"):
        place(tmp_path, "range_nm,azimuth", [(10, 90)], {"site": "25.0, 121.0"})
    assert placement_report(Recording()) is None
