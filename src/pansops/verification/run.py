"""Recomputes every reference, and makes the record."""

import platform
from collections import Counter
from dataclasses import replace
from importlib.metadata import version

import pyproj
import shapely

from pansops.design.provenance import Input
from pansops.errors import InputError
from pansops.verification import answers, barometric, precision, radar, tabulated, taipei, turns, widths
from pansops.verification.reference import FOLDER, Reference
from pansops.verification.results import VerificationResult, VerifiedGroup, VerifiedRow

REFERENCES = tuple(
    reference
    for topic in (tabulated, turns, widths, precision, barometric, answers, radar, taipei)
    for reference in topic.REFERENCES
)


def verify() -> VerificationResult:
    """Recomputes the published tables and worked examples that come with pansops, and compares each figure."""
    groups, rows, warnings = [], [], []
    for reference in REFERENCES:
        try:
            found = [entry.judged(reference.id) for entry in reference.entries()] if reference.entries else []
            if reference.entries and not found:
                raise InputError("its table is empty")
        except (InputError, OSError) as error:
            found = []
            warnings.append(f"Incomplete: {reference.id} could not be computed: {str(error).rstrip('.')}.")
        groups.append(_group(reference, found))
        rows += found
    return VerificationResult(
        complete=not warnings,
        warnings=tuple(warnings),
        libraries=_libraries(),
        groups=tuple(groups),
        rows=tuple(rows),
        inputs=_reference_files(),
    )


def _group(reference: Reference, rows: list[VerifiedRow]) -> VerifiedGroup:
    counts = Counter(row.status for row in rows)
    group = VerifiedGroup(
        id=reference.id,
        title=reference.title,
        source=reference.source,
        basis=reference.basis,
        method=reference.method,
        tolerance_reason=reference.tolerance_reason if reference.entries else "",
        status="differs"
        if counts["differs"]
        else "known difference"
        if counts["known difference"]
        else "agrees",
        agree=counts["agrees"],
        known_differences=counts["known difference"],
        differ=counts["differs"],
    )
    return (
        group
        if rows
        else replace(group, status="not computed" if reference.entries else "nothing to recompute")
    )


def _libraries() -> dict[str, str]:
    return {
        "Python": platform.python_version(),
        **{name: version(name) for name in ("numpy", "scipy", "polars", "pyproj", "shapely")},
        "PROJ": pyproj.proj_version_str,
        "GEOS": shapely.geos_version_string,
    }


def _reference_files() -> tuple[Input, ...]:
    paths = {path.relative_to(FOLDER).as_posix(): path for path in FOLDER.rglob("*") if path.is_file()}
    return tuple(
        replace(Input.of_file("reference", paths[name]), name=name)
        for name in sorted(paths)
        if name != "README.md"
    )
