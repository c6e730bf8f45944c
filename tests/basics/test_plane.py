import random

import pytest
from building import NM, WGS84

from pansops import Position
from pansops.geodesy.plane import LocalPlane, travel


@pytest.mark.parametrize(
    ("latitude", "longitude"), [(0, 0), (44.5, -73), (70, 20), (-16, 179.99), (-89.9, 10)]
)
def test_an_area_is_true_to_a_metre_within_50_nm(latitude, longitude):
    origin = Position(latitude=latitude, longitude=longitude)
    plane, chance = LocalPlane(origin), random.Random(1)
    for _ in range(100):
        start, end = (travel(origin, chance.uniform(0, 360), chance.uniform(0, 50 * NM)) for _ in range(2))
        course, _, length = WGS84.inv(start.longitude, start.latitude, end.longitude, end.latitude)
        *middle, back = WGS84.fwd(start.longitude, start.latitude, course, min(length, 25 * NM) / 2)
        far = travel(start, course, min(length, 25 * NM))
        edge = travel(Position(longitude=middle[0], latitude=middle[1]), back + 90, 5 * NM)
        track = plane.point(far) - plane.point(start)
        assert ((plane.point(edge) - plane.point(start)) / track * abs(track)).imag == pytest.approx(
            5 * NM, abs=1
        )


def test_north_is_not_the_same_direction_everywhere():
    plane, east = LocalPlane(Position(latitude=70, longitude=0)), Position(latitude=70, longitude=2)
    # Meridians converge by the difference in longitude times the sine of the latitude: 1.879°.
    assert plane.true_deg(plane.point(east), 1j) == pytest.approx(1.879, abs=0.005)
    assert plane.true_deg(plane.point(east), plane.direction(east, 123)) == pytest.approx(123, abs=1e-4)
