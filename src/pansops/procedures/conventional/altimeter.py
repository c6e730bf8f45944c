"""What a remote altimeter setting adds to an OCA."""

from pansops.areas.rules import Term
from pansops.criteria.in_force import Criteria
from pansops.design.approaches import Altimeter


def remote_altimeter(source: Altimeter | None, elevation_m: float, criteria: Criteria) -> Term | None:
    if source is None or source.distance.m <= criteria("remote_altimeter_from"):
        return None
    keys = "remote_altimeter_growth", "remote_altimeter_elevation"
    added = criteria(keys[0]) * source.distance.m + criteria(keys[1]) * abs(source.elevation.m - elevation_m)
    return Term("remote altimeter setting", added, keys)
