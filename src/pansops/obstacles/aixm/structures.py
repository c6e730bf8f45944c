"""The vertical structures of AIXM 5.1 and 5.1.1. Each part of one is an obstacle."""

import math
import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pansops.errors import InputError
from pansops.obstacles.aixm.gml import Outlines, envelope_crs, metres
from pansops.obstacles.aixm.slices import Slice, slices_of
from pansops.obstacles.collector import Accuracies, Collector
from pansops.obstacles.shapes import Shape, widened
from pansops.tabular.numbers import AmbiguityError
from pansops.tabular.xml import local_name, text_of

_ELLIPSOID = re.compile(r"ELLIPS|WGS|W84|GRS")
_SEA_LEVEL = re.compile(r"EGM|AHD|NAVD|NGVD|MSL|EVR[SF]|GEOID|^$")


class _Part(NamedTuple):
    shapes: tuple[Shape, ...]
    top_m: float
    accuracies: Accuracies
    above_ground: bool


def is_ellipsoidal(datum: str) -> bool:
    return bool(_ELLIPSOID.search(datum.upper())) and not _SEA_LEVEL.search(datum.upper())


def read_aixm(root: Element, rows: Collector) -> None:
    features = [each for each in root.iter() if local_name(each) == "VerticalStructure"]
    if not features:
        raise InputError(
            f"{rows.name} is XML with no AIXM 5 VerticalStructure and no KML, so it has no obstacles."
        )
    reader, srs = _Reader(rows), envelope_crs(root)
    for number, feature in enumerate(features, 1):
        reader.srs = envelope_crs(feature) or srs
        reader.read(number, feature)
    rows.count_missing("horizontal")
    rows.count_missing("vertical")
    for text, labels in reader.notes.items():
        rows.warn(f"{len(labels)} of the structures or parts, such as {labels[0]}: {text}")


class _Reader:
    def __init__(self, rows: Collector) -> None:
        self.rows, self.source = rows, rows.source
        self.srs: str | None = None
        self.notes: dict[str, list[str]] = {}

    def _note(self, label: str, text: str) -> None:
        self.notes.setdefault(text, []).append(label)

    def read(self, number: int, feature: Element) -> None:
        every = feature.findall("{*}timeSlice/*")
        names = [name for each in every if (name := text_of(each, "name"))]
        label = names[-1] if names else text_of(feature, "identifier")
        try:
            slices = slices_of(feature)
            if every and not slices:
                self.rows.exclude(number, label, "its time slices are all cancelled.")
                return
            drawn = [each for each in slices if each.element.find("{*}part/*") is not None]
            if not drawn:
                raise InputError("it has no parts, and so no position.")
        except InputError as error:
            self.rows.reject(number, label, type(error)(f"{label}: {error}"))
            return
        date = self.source.date
        current = [each for each in drawn if not (date and each.ends and each.ends < date)]
        if not current:
            self.rows.exclude(
                number, label, f"it ended on {max(e.ends for e in drawn if e.ends)}, before {date}."
            )
        elif not date and any(each.ends for each in drawn):
            self._note(label, "a state ends. All are assessed; give date to exclude those that are past.")
        self._parts(number, label, current, slices)

    def _parts(self, number: int, label: str, current: list[Slice], slices: list[Slice]) -> None:
        seen: set[_Part] = set()
        for state, _ in reversed(current):
            parts, later = state.findall("{*}part/*"), seen.copy()
            for index, element in enumerate(parts, 1):
                name = text_of(element, "designator") if len(parts) > 1 else ""
                # A designator is often just a number within its structure.
                if label not in name:
                    name = f"{label}/{name or index}" if len(parts) > 1 else label
                try:
                    part = self._part(element, parts, self._radius(slices, len(parts)), name)
                    if part not in later:
                        kind = text_of(element, "type") or text_of(state, "type")
                        self.rows.add(
                            number, name, part.shapes, part.top_m, part.accuracies, kind, part.above_ground
                        )
                        seen.add(part)
                except InputError as error:
                    self.rows.reject(number, name, type(error)(f"{name}: {error}"))

    def _radius(self, slices: list[Slice], parts: int) -> float:
        """What a part given as a point must reach. The length of a group is that of the whole group."""
        reach = [0.0]
        for state, _ in slices:
            radius, length, width = (self._length(state, key) or 0.0 for key in ("radius", "length", "width"))
            reach += [radius, math.hypot(length, width) / 2 if parts == 1 else 0.0]
        return max(reach)

    def _length(self, parent: Element, key: str) -> float | None:
        if key.endswith("Accuracy"):
            return metres(parent.find("{*}" + key), self.source.accuracy_unit, "accuracy_unit")
        return metres(parent.find("{*}" + key), self.source.unit, "unit")

    def _part(self, part: Element, parts: list[Element], radius_m: float, name: str) -> _Part:
        geometries = _geometries(part)
        if len(geometries) != 1:
            raise InputError(f"it has {len(geometries)} horizontal projections, and needs one.")
        geometry, above_ground = geometries[0], False
        shapes = Outlines(self.source.crs, self.srs, self.source.unit).shapes(geometry)
        shapes = [widened(each, radius_m) if each[0] == "point" else each for each in shapes]
        top_m, vertical_m = self._elevation(geometry), self._length(geometry, "verticalAccuracy")
        if top_m is None and text_of(part, "type") == "CATENARY":
            others = [
                each for other in parts if text_of(other, "type") != "CATENARY" for each in _geometries(other)
            ]
            tops = [top for each in others if (top := self._elevation(each)) is not None]
            if len(tops) == len(others) > 1:
                stated = [
                    metres
                    for each in others
                    if (metres := self._length(each, "verticalAccuracy")) is not None
                ]
                top_m, vertical_m = max(tops), max(stated, default=None)
                self._note(name, "a cable with no elevation is taken as level with its highest support.")
        # Among several parts, one may stand on another and not on the ground.
        if top_m is None and len(parts) == 1:
            top_m, above_ground = self._length(part, "verticalExtent"), True
            vertical_m = self._length(part, "verticalExtentAccuracy")
        if top_m is None:
            raise InputError("it has no elevation.")
        return _Part(
            tuple(shapes), top_m, (self._length(geometry, "horizontalAccuracy"), vertical_m), above_ground
        )

    def _elevation(self, geometry: Element) -> float | None:
        """In the datum that the design names."""
        if (top_m := self._length(geometry, "elevation")) is None:
            return None
        datum = text_of(geometry, "verticalDatum").upper()
        if _SEA_LEVEL.search(datum):
            return top_m - self.source.to_sea_level_m if datum else top_m
        if is_ellipsoidal(datum):
            if (undulation_m := self._length(geometry, "geoidUndulation")) is not None:
                return top_m - undulation_m - self.source.to_sea_level_m
            if self.source.datum != "ellipsoid":
                raise AmbiguityError(
                    f'its vertical datum is {datum}. Give datum = "ellipsoid" and geoid_undulation.'
                )
        elif not self.source.datum:
            raise AmbiguityError(
                f'its vertical datum is {datum[:40]}. If that is sea level, give datum = "MSL".'
            )
        return top_m


def _geometries(part: Element) -> list[Element]:
    return [each for child in part if local_name(child).startswith("horizontalProjection") for each in child]
