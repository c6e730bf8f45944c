"""The example designs, and measurements of the areas that their assessment draws."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from pansops.areas.shapes import FAR_M, vertices
from pansops.assessment.results import ProcedureResult
from pansops.assessment.run import assess
from pansops.design.loading import load
from pansops.design.model import Design
from pansops.units import NM
from pansops.verification.reference import FOLDER


def example(name: str) -> Design:
    return load(FOLDER / "examples" / f"{name}.toml")


def assessed(name: str) -> dict[str, ProcedureResult]:
    return assess(example(name)).procedures


def secondary_area(procedure: ProcedureResult, segment: str) -> BaseGeometry:
    """That of the first line of minima. Its outer edge is the edge of the whole area."""
    return next(
        each.shape
        for each in procedure.features
        if each.segment.startswith(segment) and each.role == "secondary"
    )


def semi_width_nm(area: BaseGeometry, east_nm: float) -> float:
    across = shapely.LineString([(east_nm * NM, 0), (east_nm * NM, FAR_M)])
    return area.intersection(across).bounds[3] / NM


def corner_nm(area: BaseGeometry, near_nm: complex) -> complex:
    """The corner of the outline that is nearest to a place, as east + north·j."""
    corners = vertices(area.simplify(0.1)) / NM
    return complex(corners[np.abs(corners - near_nm).argmin()])
