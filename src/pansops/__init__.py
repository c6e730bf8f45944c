"""Instrument flight procedure design to ICAO PANS-OPS.

>>> result = pansops.assess("design.toml")
>>> pansops.write(result, "out")
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pansops.errors import InputError
from pansops.version import __version__

if TYPE_CHECKING:
    from pansops.assessment.results import AssessmentResult, ProcedureResult
    from pansops.assessment.run import assess
    from pansops.criteria.fas_block import FasBlock
    from pansops.design.approaches import ConventionalApproach, IlsApproach, RnpApproach, RnpArApproach
    from pansops.design.legs import Leg
    from pansops.design.loading import load
    from pansops.design.model import Aerodrome, Design, Navaid, Offset, Runway
    from pansops.design.procedures import Arrival, Bearings, Circling, Departure, Holding, Msa, Sector, Taa
    from pansops.design.reversal import Reversal
    from pansops.design.saving import save
    from pansops.design.sources import Obstacle, ObstacleFile, TerrainFile
    from pansops.design.traffic import Traffic
    from pansops.geodesy.position import Position
    from pansops.importing.imported import ImportedDesign
    from pansops.importing.run import import_design
    from pansops.inverse.diff.results import DiffResult
    from pansops.inverse.diff.run import diff
    from pansops.inverse.limits.results import LimitsResult
    from pansops.inverse.limits.run import limits
    from pansops.inverse.optimise.results import OptimiseResult
    from pansops.inverse.optimise.run import optimise
    from pansops.inverse.whatif.proposals import Proposal
    from pansops.inverse.whatif.results import WhatIfResult
    from pansops.inverse.whatif.run import whatif
    from pansops.outputs import write
    from pansops.traffic.recorded import read_tracks
    from pansops.traffic.results import TrafficResult
    from pansops.traffic.run import analyse_traffic
    from pansops.validation.conflict.results import ConflictResult
    from pansops.validation.conflict.run import conflict
    from pansops.validation.flying.results import FlyResult
    from pansops.validation.flying.run import fly
    from pansops.validation.recorded.results import ValidationResult
    from pansops.validation.recorded.run import validate
    from pansops.verification.results import VerificationResult
    from pansops.verification.run import verify
    from pansops.wind.results import WindResult
    from pansops.wind.run import estimate_wind

# Imported on first use, so that the calculators start at once.
_HOMES = {
    "assessment.results": ("ProcedureResult", "AssessmentResult"),
    "assessment.run": ("assess",),
    "criteria.fas_block": ("FasBlock",),
    "design.loading": ("load",),
    "design.model": ("Aerodrome", "Design", "Navaid", "Offset", "Runway"),
    "design.approaches": ("ConventionalApproach", "IlsApproach", "RnpApproach", "RnpArApproach"),
    "design.legs": ("Leg",),
    "design.procedures": ("Arrival", "Bearings", "Circling", "Departure", "Holding", "Msa", "Sector", "Taa"),
    "design.reversal": ("Reversal",),
    "design.saving": ("save",),
    "design.sources": ("Obstacle", "ObstacleFile", "TerrainFile"),
    "geodesy.position": ("Position",),
    "design.traffic": ("Traffic",),
    "importing.imported": ("ImportedDesign",),
    "importing.run": ("import_design",),
    "outputs": ("write",),
    "traffic.recorded": ("read_tracks",),
    "traffic.results": ("TrafficResult",),
    "traffic.run": ("analyse_traffic",),
    "validation.conflict.results": ("ConflictResult",),
    "validation.conflict.run": ("conflict",),
    "validation.flying.results": ("FlyResult",),
    "validation.flying.run": ("fly",),
    "validation.recorded.results": ("ValidationResult",),
    "validation.recorded.run": ("validate",),
    "inverse.diff.results": ("DiffResult",),
    "inverse.diff.run": ("diff",),
    "inverse.limits.results": ("LimitsResult",),
    "inverse.limits.run": ("limits",),
    "inverse.optimise.run": ("optimise",),
    "inverse.optimise.results": ("OptimiseResult",),
    "inverse.whatif.proposals": ("Proposal",),
    "inverse.whatif.results": ("WhatIfResult",),
    "inverse.whatif.run": ("whatif",),
    "verification.results": ("VerificationResult",),
    "verification.run": ("verify",),
    "wind.results": ("WindResult",),
    "wind.run": ("estimate_wind",),
}

__all__ = [
    "Aerodrome",
    "Arrival",
    "AssessmentResult",
    "Bearings",
    "Circling",
    "ConflictResult",
    "ConventionalApproach",
    "Departure",
    "Design",
    "DiffResult",
    "FasBlock",
    "FlyResult",
    "Holding",
    "IlsApproach",
    "ImportedDesign",
    "InputError",
    "Leg",
    "LimitsResult",
    "Msa",
    "Navaid",
    "Obstacle",
    "ObstacleFile",
    "Offset",
    "OptimiseResult",
    "Position",
    "ProcedureResult",
    "Proposal",
    "Reversal",
    "RnpApproach",
    "RnpArApproach",
    "Runway",
    "Sector",
    "Taa",
    "TerrainFile",
    "Traffic",
    "TrafficResult",
    "ValidationResult",
    "VerificationResult",
    "WhatIfResult",
    "WindResult",
    "__version__",
    "analyse_traffic",
    "assess",
    "conflict",
    "diff",
    "estimate_wind",
    "fly",
    "import_design",
    "limits",
    "load",
    "optimise",
    "read_tracks",
    "save",
    "validate",
    "verify",
    "whatif",
    "write",
]


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"pansops.{module}"), name)
    raise AttributeError(f"module 'pansops' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
