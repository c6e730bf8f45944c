"""AIXM 5.1 features: the time slice in force, links by UUID, positions and lengths."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import UTC, datetime
from xml.etree.ElementTree import Element

from pansops.errors import InputError, counted
from pansops.geodesy.position import Position
from pansops.importing.draft import Draft
from pansops.obstacles.aixm.gml import envelope_crs
from pansops.obstacles.aixm.structures import is_ellipsoidal
from pansops.tabular.xml import HREF, local_name, text_of

_GML_ID = "{http://www.opengis.net/gml/3.2}id"
_NUMBER = re.compile(r"[+-]?[0-9]{1,9}(\.[0-9]*)?")
_EARLIEST = datetime.min.replace(tzinfo=UTC)


@dataclass(frozen=True)
class AixmFeature:
    """`keys` are what links may call it. `properties` are the elements of its state, by name."""

    keys: frozenset[str]
    properties: dict[str, list[Element]]

    def element(self, name: str, below: str = "") -> Element | None:
        found = next(iter(self.properties.get(name, ())), None)
        return found.find(f"*/{{*}}{below}") if below and found is not None else found

    def text(self, name: str, below: str = "") -> str:
        found = self.element(name, below)
        return "" if found is None else " ".join((found.text or "").split())

    def number(self, name: str, below: str = "") -> float | None:
        if (text := self.text(name, below)) and not _NUMBER.fullmatch(text):
            raise InputError(f"its {below or name} is {text!r}, not a number.")
        return float(text) if text else None

    def quantity(self, name: str, below: str = "") -> str | None:
        found, number = self.element(name, below), self.number(name, below)
        if found is None or number is None:
            return None
        unit = {"M": "m", "FT": "ft", "C": "C"}.get(found.get("uom", "").upper())
        if not unit:
            raise InputError(f"its {below or name} of {number:g} has no unit that is read (M, FT or C).")
        return f"{number:g} {unit}"

    def elevation(self, name: str, below: str = "") -> str | None:
        datum = self.text(name, "verticalDatum") if below else self.text("verticalDatum")
        if (found := self.quantity(name, below)) and is_ellipsoidal(datum):
            raise InputError(
                f"its {below or name} of {found} is above the ellipsoid ({datum[:40]}), not sea level."
            )
        return found

    def links(self, name: str) -> set[str]:
        found = (each.get(HREF, "") for element in self.properties.get(name, ()) for each in element.iter())
        return {re.sub(r"^(urn:uuid:|#)(uuid\.)?", "", each.casefold()) for each in found if each}

    def position(self, name: str = "location") -> str:
        point, text = self.element(name), self.text(name, "pos")
        halves = text.split()[:2]
        if point is None or len(halves) < 2 or not all(map(_NUMBER.fullmatch, halves)):
            raise InputError(f"its position is {text!r}, not a latitude and a longitude.")
        system = next((each.get("srsName", "") for each in point.iter() if each.get("srsName")), "4326")
        if system.endswith("CRS84"):
            halves.reverse()
        elif not re.search(r"\b(4326|4979)$", system):
            raise InputError(f"its position is in {system}. Only EPSG 4326 and CRS84 are read.")
        place = Position(latitude=float(halves[0]), longitude=float(halves[1]))
        return f"{round(place.latitude, 8)}, {round(place.longitude, 8)}"


def read_features(roots: dict[str, Element], draft: Draft) -> defaultdict[str, list[AixmFeature]]:
    """By kind. A feature's time slices may be spread over several members and files."""
    slices: dict[tuple[str, str], list[Element]] = {}
    keys: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
    for name, root in roots.items():
        usual = envelope_crs(root)
        for count, element in enumerate(root.iterfind(".//{*}timeSlice/..")):
            # Slices of several files are merged, so each position keeps its own envelope's CRS.
            if system := envelope_crs(element) or usual:
                for position in element.iterfind(".//{*}pos"):
                    position.attrib.setdefault("srsName", system)
            uuid = (element.findtext("{*}identifier") or "").strip().casefold()
            key = local_name(element), uuid or f"{name} {count}"
            slices.setdefault(key, []).extend(element.iterfind("{*}timeSlice/*"))
            keys[key] |= {uuid, element.get(_GML_ID, "").casefold().removeprefix("uuid.")} - {""}
    features: defaultdict[str, list[AixmFeature]] = defaultdict(list)
    temporary = ended = 0
    for key, each in slices.items():
        temporary += sum(text_of(one, "interpretation") == "TEMPDELTA" for one in each)
        if properties := _latest(each):
            features[key[0]].append(AixmFeature(frozenset(keys[key]), properties))
        else:
            ended += 1
    if temporary:
        draft.left_out(
            "AIXM", f"{counted(temporary, 'temporary change')}. Each feature has its latest permanent state."
        )
    if ended:
        draft.left_out("AIXM", f"{counted(ended, 'feature')}, withdrawn or without a baseline.")
    return features


def _latest(slices: list[Element]) -> dict[str, list[Element]]:
    """The last baseline with the permanent changes after it. The date of the run plays no part."""
    corrected: dict[tuple[str, int, datetime | None], Element] = {}
    for each in sorted(slices, key=lambda each: _count(each, "correctionNumber")):
        sequence = _count(each, "sequenceNumber")
        corrected[text_of(each, "interpretation"), sequence, None if sequence else _begins(each)] = each
    # A correction that empties the valid time cancels its slice.
    live = [each for each in corrected.values() if (valid := each.find("{*}validTime")) is None or len(valid)]
    properties: dict[str, list[Element]] = {}
    for each in sorted(
        live, key=lambda each: (_begins(each), text_of(each, "interpretation") != "PERMDELTA")
    ):
        kind = text_of(each, "interpretation")
        if kind in ("BASELINE", "SNAPSHOT") or (kind == "PERMDELTA" and properties):
            own: dict[str, list[Element]] = {}
            for element in each:
                own.setdefault(local_name(element), []).append(element)
            properties = properties | own if kind == "PERMDELTA" else own
    lifetime = properties.get("featureLifetime", ())
    return {} if any((each.findtext("*/{*}endPosition") or "").strip() for each in lifetime) else properties


def _count(element: Element, name: str) -> int:
    return int(text) if re.fullmatch(r"[0-9]{1,9}", text := text_of(element, name)) else 0


def _begins(element: Element) -> datetime:
    text = element.findtext("{*}validTime/*/{*}beginPosition") or element.findtext(
        "{*}validTime/*/{*}timePosition"
    )
    try:
        moment = datetime.fromisoformat((text or "").strip())
    except ValueError:
        return _EARLIEST
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
