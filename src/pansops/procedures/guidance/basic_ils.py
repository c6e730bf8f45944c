"""The basic ILS surfaces."""

import shapely
from shapely.geometry.base import BaseGeometry

from pansops.areas.shapes3d import Planes, level
from pansops.criteria.oas import Plane

# The equations are derived (standing D) from the surfaces' published extents and slopes.
_APPROACH_2 = Plane("second approach", 0.025, 0.0, -16.5)
BASIC_MISSED = Plane("missed approach", -0.025, 0.0, -22.5)
_MISSED_SIDE = Plane("missed approach side", 0.01075, 0.143, 7.58)
BASIC_SURFACES = Planes(
    (
        (level("strip", 0.0),),
        (Plane("first approach", 0.02, 0.0, -1.2),),
        (_APPROACH_2,),
        (BASIC_MISSED,),
        (_MISSED_SIDE, Plane("second approach side", 0.00355, 0.143, -36.66)),
        (
            _MISSED_SIDE,
            Plane("first approach side", -0.00145, 0.143, -21.36),
            Plane("strip side", 0.0, 0.143, -21.45),
        ),
    )
)


def basic_outline(top_m: float) -> BaseGeometry:
    """In x and y. The second approach surface goes on above the top, toward the FAP."""
    return shapely.union_all([BASIC_SURFACES.up_to(top_m), BASIC_SURFACES.faces()[_APPROACH_2]])
