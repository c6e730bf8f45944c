"""The aerodrome, its runways, and the navaids and fixes that records name."""

import math
from collections import defaultdict

from pansops.errors import InputError
from pansops.importing.arinc424.records import Records, primary
from pansops.importing.draft import (
    FURTHEST_NM,
    Draft,
    apart,
    are_collocated,
    moved,
    reciprocal,
    variation_text,
)
from pansops.tabular.arinc424 import ArincRecord
from pansops.units import FT

_NAVAIDS = ("PI", "D", "DB", "PN")
_SAME_THRESHOLD_M = 1.0


def read_aerodrome(records: Records, draft: Draft) -> None:
    for record in primary(records, "PA")[:1]:
        if record["datum"] == "NAR":
            draft.assumed("aerodrome", "positions on NAD 83 are taken as WGS 84, which is within about 2 m.")
        elif record["datum"] not in ("", "WGE"):
            raise record.refuse("datum", "WGE (WGS 84) or NAR (NAD 83)")
        draft.set_aerodrome(
            name=record["name"],
            position=record.position(),
            elevation=f"{record.number('elevation')} ft",
            variation=variation_text(record.variation_deg()),
        )


class Places:
    """Finds what a record names by its identifier, section and region, and puts it in the draft."""

    def __init__(self, records: Records, draft: Draft) -> None:
        self.records, self.draft = records, draft
        self.aerodrome = next(iter(primary(records, "PA")), None)
        self.by_ident: defaultdict[str, list[ArincRecord]] = defaultdict(list)
        for record in primary(records, "PC", "EA", *_NAVAIDS):
            self.by_ident[record["ident"]].append(record)
        self.taken: dict[str, ArincRecord] = {}
        self.dmes: dict[str, str] = {}
        self.runways = {each["ident"][2:]: each for each in primary(records, "PG")}

    def read(self) -> None:
        for name, record in self.runways.items():
            with self.draft.attempt(f"runways.{name}"):
                self._runway(name, record)
        for record in primary(self.records, "PC", *_NAVAIDS):
            own = record["airport"] == self.draft.id
            if own or record.section in ("DB", "PN") or record.raw("class")[1] != "I":
                with self.draft.attempt(
                    f"{'fixes' if record.section == 'PC' else 'navaids'}.{record['ident']}"
                ):
                    self._take(record, wanted=own)

    def find(self, record: ArincRecord, field: str) -> str | None:
        """The design's name for the fix, navaid or centre of `record`. None if no file defines it."""
        ident, section, region = record[field], record[f"{field}_section"], record[f"{field}_region"]
        if section == "PG":
            return ident if self.draft.point(ident) else None
        if section == "PA":
            position = self.draft.aerodrome["position"]
            return self.draft.add_point(ident, position=position) if ident == self.draft.id else None
        sections = (section,) if section else _NAVAIDS if field == "navaid" else ("PC", "EA", *_NAVAIDS)
        found = [
            each
            for each in self.by_ident.get(ident, ())
            if each.section in sections and (not region or each["region"] in ("", region))
        ]
        if found:
            nearest = min(found, key=lambda each: self.draft.distance_nm(_position(each)))
            if name := self._take(nearest, wanted=True):
                return name
            raise InputError(f"{ident} is more than {FURTHEST_NM} NM from the aerodrome.")
        return self._from_another_format(ident, section)

    def need(self, record: ArincRecord, field: str) -> str:
        if name := self.find(record, field):
            return name
        raise InputError(f"{record[field] or f'its {field}'} is not defined in the files.")

    def course(self, record: ArincRecord, field: str = "course", navaid: str | None = None) -> str:
        """One on a VOR or localizer counts from that station's declination, and others from the variation."""
        text = record[field]
        if len(text) == 4 and text.isascii() and text[:3].isdigit() and text[3] == "T":
            return f"{int(text[:3])} T"
        degrees = record.number(field) / 10
        usual = self.aerodrome.variation_deg() if self.aerodrome else None
        station = self.taken.get(navaid or "")
        own = station.variation_deg() if station and station.section in ("D", "PI") else None
        if own is not None and own != usual:
            return f"{round((degrees + own) % 360, 1):g} T"
        is_true = self.aerodrome and (
            self.aerodrome["north"] == "T" or self.aerodrome["variation"][:1] == "T"
        )
        return f"{degrees:g} {'T' if is_true else 'M'}"

    def _from_another_format(self, ident: str, section: str) -> str | None:
        kinds = {"D": ("VOR", "DME"), "DB": ("NDB",), "PN": ("NDB",), "PI": ("LOC",)}.get(section, ("",))
        for name in (ident, f"{ident}/{kinds[0] or 'FIX'}"):
            point = self.draft.point(name) or self.draft.distant.get(name)
            if point and name not in self.taken and point.get("kind", "")[:3] in kinds:
                self.draft.assumed(ident, "no ARINC 424 record defines it, so it is matched by name.")
                return self.draft.add_point(name, wanted=True, **point)
        return None

    def _take(self, record: ArincRecord, *, wanted: bool) -> str | None:
        ident, add = record["ident"], self.draft.add_point
        if record.section in ("PC", "EA"):
            name = add(ident, wanted=wanted, position=record.position())
        elif record.section == "PI":
            name = add(
                ident, wanted=True, kind="LOC", position=record.position(), sector_width=self._width(record)
            )
        elif record.section == "D":
            name = self._vhf(record, wanted=wanted)
        else:
            name = add(ident, wanted=wanted, kind="NDB", position=record.position())
        if name:
            self.taken.setdefault(name, record)
        return name

    def _vhf(self, record: ArincRecord, *, wanted: bool) -> str | None:
        """A DME that stands apart from its VOR is a navaid of its own."""
        ident, add = record["ident"], self.draft.add_point
        elevation = f"{record.number('elevation')} ft" if record["elevation"] else None
        has_vor, has_dme = record.raw("class")[0] == "V", bool(record["dme_position"])
        if has_vor and has_dme and are_collocated(record.position(), record.position("dme_position")):
            return add(ident, wanted=wanted, kind="VOR/DME", position=record.position(), elevation=elevation)
        name = add(ident, wanted=wanted, kind="VOR", position=record.position()) if has_vor else None
        if has_dme or not has_vor:
            position = record.position("dme_position")
            if dme := add(ident, wanted=wanted, kind="DME", position=position, elevation=elevation):
                self.dmes[ident] = dme
            return name or dme
        return name

    def _width(self, localizer: ArincRecord) -> str | None:
        runway = self.draft.runways.get(localizer["runway"][2:])
        if not (runway and localizer.optional("width")):
            return None
        distance = apart(localizer.position(), runway["threshold"])[1]
        width = 2 * distance * math.tan(math.radians(localizer.number("width") / 200))
        return f"{width:.0f} m" if 50 <= width <= 1000 else None

    def _threshold(self, record: ArincRecord) -> str:
        """A path point has two more decimals, which its FAS data block needs."""
        finer = (each.position() for each in primary(self.records, "PP") if each["runway"] == record["ident"])
        coarse = record.position()
        return next((each for each in finer if apart(each, coarse)[1] < _SAME_THRESHOLD_M), coarse)

    def _runway(self, name: str, record: ArincRecord) -> None:
        threshold, displaced = self._threshold(record), record.optional("displacement") * FT
        other, subject = self.runways.get(reciprocal(name)), f"runways.{name}"
        if other:
            far = self._threshold(other)
            course, beyond = apart(threshold, far)[0], other.optional("displacement") * FT
            end = moved(far, apart(far, threshold)[0] + 180, beyond)
            if beyond:
                self.draft.assumed(
                    subject, f"end_elevation is that of the displaced threshold {other['ident']}."
                )
        else:
            degrees, north = self.course(record, "bearing").split()
            variation = self.aerodrome.variation_deg() if self.aerodrome else None
            if north == "M" and variation is None:
                raise InputError("its bearing is magnetic, and no record gives the variation.")
            course = float(degrees) + ((variation or 0) if north == "M" else 0)
            end = moved(threshold, course, record.number("length") * FT - displaced)
            self.draft.assumed(
                subject,
                "with no opposite threshold, its end is from its rounded bearing, length and gradient.",
            )
        self.draft.add_runway(
            name,
            threshold=threshold,
            elevation=f"{record.number('elevation')} ft",
            end=end,
            end_elevation=f"{other.number('elevation')} ft" if other else _end_elevation(record),
            start=moved(threshold, course + 180, displaced) if displaced else None,
        )


def _end_elevation(runway: ArincRecord) -> str | None:
    """The gradient is in thousandths of a per cent."""
    if not runway["gradient"]:
        return None
    rise = (runway.number("length") - runway.optional("displacement")) * runway.number("gradient") / 100_000
    return f"{runway.number('elevation') + rise:.0f} ft"


def _position(record: ArincRecord) -> str:
    return record.position("dme_position" if record.section == "D" and not record["position"] else "position")
