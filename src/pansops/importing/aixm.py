"""The aerodrome, runways, navaids and fixes of AIXM 5.1 and 5.1.1."""

import re
from collections import defaultdict
from xml.etree.ElementTree import Element

from pansops.errors import InputError, counted
from pansops.importing.aixm_features import AixmFeature, read_features
from pansops.importing.draft import NEAR_NM, Draft, apart, are_collocated, variation_text

_EQUIPMENT = {"Localizer": "LOC", "VOR": "VOR", "NDB": "NDB", "DME": "DME", "TACAN": "DME"}
_NAVAIDS = {"VOR_DME": "VOR/DME", "VORTAC": "VOR/DME", "NDB_DME": "NDB/DME", "NDB_MKR": "NDB", "TACAN": "DME"}
_NOT_READ = (
    "InstrumentApproachProcedure",
    "StandardInstrumentDeparture",
    "StandardInstrumentArrival",
    "HoldingPattern",
    "SafeAltitudeArea",
)


class Aixm:
    def __init__(self, roots: dict[str, Element], draft: Draft) -> None:
        self.draft = draft
        self.features: defaultdict[str, list[AixmFeature]] = read_features(roots, draft)
        self.aerodrome: AixmFeature | None = None
        for each in self.features["AirportHeliport"]:
            names = {each.text("designator").upper(), each.text("locationIndicatorICAO").upper()} - {""}
            draft.other_aerodromes |= names
            if draft.id in names:
                self.aerodrome = each

    def read_aerodrome(self) -> None:
        if feature := self.aerodrome:
            temperature = None
            with self.draft.attempt("aerodrome", "its lowest temperature"):
                temperature = feature.quantity("lowestTemperature")
            if not (elevation := feature.elevation("fieldElevation")):
                elevation = feature.elevation("ARP", "elevation")
                self.draft.assumed("aerodrome", "it has no elevation, so it has the ARP's. Correct it.")
            self.draft.set_aerodrome(
                name=feature.text("name"),
                position=feature.position("ARP"),
                elevation=elevation,
                variation=variation_text(feature.number("magneticVariation")),
                minimum_temperature=temperature,
            )
            if year := feature.text("dateMagneticVariation"):
                self.draft.assumed("aerodrome", f"the variation is that of {year}, with no annual change.")

    def read(self) -> None:
        for runway in self._linked("Runway", "associatedAirportHeliport", self.aerodrome):
            directions = self._linked("RunwayDirection", "usedRunway", runway)
            if not directions:
                self.draft.left_out(
                    f"runways.{runway.text('designator')}", "all of it: it has no RunwayDirection."
                )
            for each in directions:
                with self.draft.attempt(f"runways.{each.text('designator')}"):
                    self._runway(
                        runway, each, next((other for other in directions if other is not each), None)
                    )
        self._navaids()
        for point in self.features["DesignatedPoint"]:
            self._point(point.text("designator") or point.text("name"), None, point)
        for kind in _NOT_READ:
            if count := len(self.features[kind]):
                self.draft.left_out(
                    "AIXM", f"{counted(count, kind + ' feature')}. Procedures come from ARINC 424 only."
                )
        if count := len(self.features["VerticalStructure"]):
            self.draft.left_out("AIXM", f"{counted(count, 'obstacle')}. Name the file under [[obstacles]].")

    def _linked(self, kind: str, link: str, target: AixmFeature | None) -> list[AixmFeature]:
        return [each for each in self.features[kind] if target and each.links(link) & target.keys]

    def _marks(self, direction: AixmFeature | None) -> dict[str, AixmFeature]:
        """Centreline points by role. The only one of a direction is its threshold."""
        points = self._linked("RunwayCentrelinePoint", "onRunway", direction)
        if direction and len(points) == 1 and not points[0].text("role"):
            subject = f"runways.{direction.text('designator')}"
            self.draft.assumed(subject, "its one centreline point, which has no role, is the threshold.")
            return {"THR": points[0]}
        return {each.text("role"): each for each in points}

    def _runway(self, runway: AixmFeature, direction: AixmFeature, opposite: AixmFeature | None) -> None:
        name, draft = direction.text("designator"), self.draft
        if runway.text("type") == "FATO" or not re.fullmatch(r"[0-9]{2}[LCR]?", name):
            raise InputError("it is a FATO, or is not named like 09L.")
        own, far, subject = self._marks(direction), self._marks(opposite), f"runways.{name}"
        threshold = own.get("DISTHR") or own.get("THR")
        end = own.get("END") or far.get("START") or far.get("THR") or far.get("DISTHR")
        if not (threshold and end):
            raise InputError("no RunwayCentrelinePoint gives its threshold, or none its end.")
        if end.text("role") not in ("END", "START"):
            draft.assumed(subject, "it ends at the opposite threshold.")
        elevation = self._elevation(threshold, subject)
        if not elevation:
            elevation = draft.aerodrome["elevation"]
            draft.assumed(subject, "its threshold has no elevation, so it has the aerodrome's. Correct it.")
        start = own.get("START") or own.get("THR") or threshold
        draft.add_runway(
            name,
            threshold=threshold.position(),
            elevation=elevation,
            end=end.position(),
            end_elevation=self._elevation(end, subject),
            start=start.position() if apart(start.position(), threshold.position())[1] > 1 else None,
            strip_width=runway.quantity("widthStrip"),
        )

    def _elevation(self, feature: AixmFeature, subject: str) -> str | None:
        with self.draft.attempt(subject, "an elevation"):
            return feature.elevation("location", "elevation")
        return None

    def _navaids(self) -> None:
        """Equipment says where each antenna is. A Navaid says which belong together."""
        equipment = [(kind, each) for name, kind in _EQUIPMENT.items() for each in self.features[name]]
        used: set[int] = set()
        for navaid in self.features["Navaid"]:
            name, links = navaid.text("designator"), navaid.links("navaidEquipment")
            parts = {kind: each for kind, each in equipment if each.keys & links}
            used |= {id(each) for each in parts.values()}
            kind = _NAVAIDS.get(navaid.text("type"), navaid.text("type"))
            if not parts and kind in ("VOR", "NDB", "DME", "VOR/DME", "NDB/DME"):
                parts = {kind: navaid}
            elif not parts:
                self.draft.left_out(
                    f"navaids.{name}", f"all of it: no VOR, NDB, DME or localizer is in this {kind}."
                )
            with self.draft.attempt(f"navaids.{name}"):
                for kind, each in _paired(parts).items():
                    self._point(name or each.text("designator"), kind, each)
        for kind, each in equipment:
            if id(each) not in used:
                self._point(each.text("designator"), kind, each)

    def _point(self, name: str, kind: str | None, feature: AixmFeature) -> None:
        subject = f"{'navaids' if kind else 'fixes'}.{name}"
        with self.draft.attempt(subject):
            position = feature.position()
            is_near = self.draft.distance_nm(position) <= NEAR_NM
            elevation = self._elevation(feature, subject) if kind and is_near else None
            self.draft.add_point(name, kind=kind, position=position, elevation=elevation)


def _paired(parts: dict[str, AixmFeature]) -> dict[str, AixmFeature]:
    for kind in ("VOR", "NDB"):
        if {kind, "DME"} <= parts.keys() and are_collocated(parts[kind].position(), parts["DME"].position()):
            others = {key: each for key, each in parts.items() if key not in (kind, "DME")}
            return {f"{kind}/DME": parts[kind]} | others
    return parts
