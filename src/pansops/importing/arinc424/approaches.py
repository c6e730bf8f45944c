"""Approaches, with their transitions, levels of service and path points."""

import re

from pansops.criteria.fas_block import PROVIDERS
from pansops.design.legs import HOLDS
from pansops.errors import InputError
from pansops.importing.arinc424.legs import TO_FIX, LegReader, altitude_ft, rnp_nm, routes_of, tidy
from pansops.importing.arinc424.places import Places
from pansops.importing.arinc424.records import primary
from pansops.importing.draft import Keys, given
from pansops.tabular.arinc424 import ArincRecord

_TYPES = {
    "I": ("ils", "ILS"),
    "L": ("loc", "LOC"),
    "X": ("loc", "LDA"),
    "H": ("rnp-ar", "RNP AR"),
    **dict.fromkeys("RP", ("rnp", "RNP")),
    **dict.fromkeys("SVD", ("vor", "VOR")),
    **dict.fromkeys("NQ", ("ndb", "NDB")),
}
_IDENT = re.compile(r"[A-Z]([0-9]{2}[LCR]?)-?([A-Z0-9]?)")
_RADIO = ("vor", "ndb", "loc")


def read_approaches(places: Places) -> None:
    draft = places.draft
    for ident, routes in routes_of(places.records["PF"]).items():
        name = ident.lower()
        try:
            approach = _Approach(places, ident, routes)
            name = approach.name
            draft.procedures[name] = approach.keys()
        except InputError as error:
            draft.notes = [each for each in draft.notes if each.subject != f"procedures.{name}"]
            draft.left_out(f"procedures.{name}", f"all of it: {error}")


class _Approach:
    def __init__(self, places: Places, ident: str, routes: dict[tuple[str, str], list[ArincRecord]]) -> None:
        self.places, self.draft, self.ident = places, places.draft, ident
        self.feeders = {name: legs for (route, name), legs in routes.items() if route == "A"}
        finals = [legs for (route, _), legs in routes.items() if route not in ("A", "Z")]
        if len(finals) != 1:
            raise InputError(f"it has {len(finals)} final approach routes, and needs one.")
        self.common = finals[0] + routes.get(("Z", ""), [])
        first = self.common[0]
        if not (parts := _IDENT.fullmatch(ident)):
            raise InputError("it leads to circling only, and an approach in a design needs a runway.")
        if first["route"] not in _TYPES:
            raise InputError(f"a design has no approach of route type {first['route']!r}.")
        self.type, title = _TYPES[
            "H" if (first["route"], first["qualifier"]) == ("R", "F") else first["route"]
        ]
        self.runway, self.letter = parts.groups()
        self.title = " ".join(filter(None, (title, self.letter, "RWY", self.runway)))
        self.name = "-".join(filter(None, (*title.split(), self.runway, self.letter))).lower()
        if self.name in self.draft.procedures:
            self.name += f"-{ident[0].lower()}"
        self.subject = f"procedures.{self.name}"
        self.reader = LegReader(places, self.subject, self.type in ("ils", *_RADIO), self.type in _RADIO)
        self.reversal: Keys = {}

    def keys(self) -> Keys:
        if self.runway not in self.draft.runways:
            raise InputError(f"runway {self.runway} is not defined in the files.")
        legs = self._common()
        has_if = any(leg.get("role") == "IF" for leg in legs)
        transitions = {}
        for name, records in self.feeders.items():
            with self.draft.attempt(self.subject, f"transition {name}"):
                if len(rows := self._transition(records, has_if=has_if)) > 1:
                    transitions[name] = tidy(rows)
        keys = {
            "type": self.type,
            "name": self.title,
            "runway": self.runway,
            "categories": self.draft.categories,
        }
        keys |= {"ils": self._ils, "rnp": self._rnp, "rnp-ar": self._rnp_ar}.get(self.type, self._radio)()
        return given(keys | {"legs": tidy(legs), "transitions": transitions})

    def _rows(self, records: list[ArincRecord]) -> list[Keys]:
        rows = [
            self.reader.read(each, before) for before, each in zip([None, *records], records, strict=False)
        ]
        for row, record in zip(rows, records, strict=True):
            if self.type == "rnp-ar" and record["rnp"] and rnp_nm(record["rnp"]) != 1:
                row["rnp"] = f"{rnp_nm(record['rnp']):g} NM"
        return rows

    def _common(self) -> list[Keys]:
        rows, marks = self._rows(self.common), [each["role"] for each in self.common]
        if "F" not in marks or "M" not in marks:
            raise InputError("its records mark no FAF, or no MAPt.")
        faf, mapt = marks.index("F"), marks.index("M")
        roles = {faf: "FAF", mapt: "MAPt"}
        if faf:
            start = next((index for index in range(faf) if marks[index] in ("B", "I", "D")), None)
            if start is None:
                self.draft.assumed(self.subject, f"{rows[0].get('fix')} is the IF; the records mark none.")
            roles |= {index: "IAF" for index in range(start or 0) if marks[index] in ("A", "C")}
            roles[start or 0] = "IF"
        for index in range(faf + 1, mapt + 1):
            rows[index].pop("rnp", None)
            if index < mapt and "altitude" in rows[index] and self.type not in ("ils", "rnp-ar"):
                roles[index] = "SDF"
        last = len(rows) - 1 - (rows[-1]["path"] in HOLDS)
        if last > mapt and rows[last]["path"] in TO_FIX:
            roles[last] = "MAHF"
        rows[mapt].pop("fly_over", None)
        if self.type == "rnp-ar" and rows[last].pop("fly_over", None):
            self.draft.left_out(self.subject, f"the fly-over at {rows[last]['fix']}, where the legs end.")
        return [row | given({"role": roles.get(index)}) for index, row in enumerate(rows)]

    def _transition(self, records: list[ArincRecord], *, has_if: bool) -> list[Keys]:
        turn = records[-1] if records[-1]["path"] == "PI" and self.type in _RADIO else None
        records = records[:-1] if turn else records
        rows = self._rows(records)
        for row, record in zip(rows, records, strict=True):
            role = {"A": "IAF", "C": "IAF", "D": "IAF", "B": "IF", "I": "IF"}.get(record["role"])
            if role == "IF" and has_if and record["fix"] != self.common[0]["fix"]:
                self.draft.assumed(
                    self.subject, f"the IF is on the final course, and not at {row.get('fix')}."
                )
            if role and row["path"] in TO_FIX and not (role == "IF" and has_if):
                row["role"] = role
        if rows and rows[0]["path"] == "HF":
            rows.insert(0, {"path": "IF", "fix": rows[0]["fix"], "role": "IAF"})
        if turn:
            self._reversal(turn, rows[-1].get("altitude") if rows else None)
            if rows:
                rows[-1]["role"] = "IAF"
        return rows

    def _reversal(self, record: ArincRecord, entry: str | None) -> None:
        """The record gives the way of the 180° turn, and a limit in place of a time."""
        if record["turn"] not in ("L", "R"):
            raise record.refuse("turn", "L or R")
        inbound, limit = altitude_ft(record, "altitude"), record.optional("distance") / 10
        keys = {
            "kind": "45/180",
            "fix": self.places.need(record, "fix"),
            "turn": "right" if record["turn"] == "L" else "left",
            "time": "2 min" if 0 < limit <= 10 else "3 min",
            "inbound_altitude": f"{inbound} ft",
        }
        if any(self.reversal.get(key, value) != value for key, value in keys.items()):
            raise InputError("its procedure turn differs from another's, and an approach has one reversal.")
        entries = [int(each.split()[0]) for each in (entry, self.reversal.get("altitude")) if each]
        self.reversal = keys | {"altitude": f"{max([inbound, *entries])} ft"}
        self.draft.assumed(
            self.subject,
            f"the procedure turn has {keys['time']} outbound, and starts at its lowest altitude. "
            f"Its limit of {limit:g} NM is not kept.",
        )

    def _station(self) -> tuple[str, ArincRecord | None]:
        final = next(each for each in self.common if each["role"] == "F")
        name = self.places.need(final, "navaid")
        return name, self.places.taken.get(name)

    def _angle(self) -> str | None:
        final = self.common[: [each["role"] for each in self.common].index("M") + 1]
        angle = abs(final[-1].optional("angle"))
        if not angle and self.type not in _RADIO:
            self.draft.assumed(self.subject, "the records give no vertical angle, so it is 3°.")
        return f"{angle / 100:g} deg" if angle else None

    def _rdh(self, source: ArincRecord | None = None) -> str | None:
        for each in (source, self.places.runways.get(self.runway)):
            if each and each.optional("tch"):
                return f"{each.number('tch')} ft"
        self.draft.assumed(self.subject, "the records give no threshold crossing height, so the RDH is 15 m.")
        return None

    def _radio(self) -> Keys:
        name, record = self._station()
        if angle := self._angle():
            self.draft.left_out(self.subject, f"the advisory descent angle of {angle}.")
        dme = self.places.dmes.get(record["ident"]) if record else None
        return {"navaid": name, "dme": dme, "reversal": self.reversal}

    def _ils(self) -> Keys:
        name, record = self._station()
        record = record if record and record.section == "PI" else None
        if record and record["category"] in ("2", "3"):
            self.draft.assumed(
                self.subject, f"minima are CAT I, though {name} is of category {record['category']}."
            )
        return {"localizer": name, "glide_path": self._angle(), "rdh": self._rdh(record)}

    def _services(self, field: str, width: int) -> list[str]:
        """The authorised entries of the continuation record."""
        texts = [
            each.raw(field)
            for each in self.places.records["PF"]
            if each["ident"] == self.ident and not each.is_primary and each["application"] == "W"
        ]
        entries = [text[start : start + width] for text in texts for start in range(0, len(text), width)]
        return [entry[1:].strip() for entry in entries if entry[0] == "A"]

    def _rnp_ar(self) -> Keys:
        lines = [f"RNP {rnp_nm(code):.2f}" for code in self._services("rnp_services", 4)]
        if not lines:
            self.draft.assumed(self.subject, "the records list no level of service, so it is RNP 0.30.")
        return {"minima": lines, "vpa": self._angle(), "rdh": self._rdh()}

    def _rnp(self) -> Keys:
        services = [each.removesuffix("200") for each in self._services("services", 11)]
        lines = [line for line in ("LNAV", "LNAV/VNAV", "LPV") if line in services]
        for other in sorted(set(services) - set(lines)):
            self.draft.left_out(self.subject, f"the {other} minima, which a design does not have.")
        if not lines:
            self.draft.assumed(self.subject, "the records list no other level of service, so it is LNAV.")
        if "LNAV/VNAV" in lines and "minimum_temperature" not in self.draft.aerodrome:
            lines.remove("LNAV/VNAV")
            self.draft.left_out(self.subject, "the LNAV/VNAV minima, which need --minimum-temperature.")
        point = next(
            (each for each in primary(self.places.records, "PP") if each["ident"] == self.ident), None
        )
        if point and "LPV" in lines:
            return {"minima": lines} | self._path_point(point)
        return {"minima": lines, "vpa": self._angle(), "rdh": self._rdh()}

    def _path_point(self, point: ArincRecord) -> Keys:
        providers = {code: name for name, code in PROVIDERS.items()}
        if point.number("provider") not in providers:
            raise point.refuse("provider", "that of an SBAS")
        is_cat_1, tch = point["performance"] == "1", point.number("tch")
        if (point.number("hal"), point.number("val")) != (400, 350 if is_cat_1 else 500):
            self.draft.left_out(
                self.subject, "the path point's alert limits; a design has the standard ones."
            )
        if point.position() != self.draft.runways[self.runway]["threshold"]:
            self.draft.left_out(
                self.subject, f"the path point's LTP, {point.position()}, which is not the threshold."
            )
        return {
            "vpa": f"{point.number('angle') / 100:g} deg",
            "rdh": f"{tch / 100:g} m" if point["tch_unit"] == "M" else f"{tch / 10:g} ft",
            "sbas": "CAT I" if is_cat_1 else None,
            "fas": given(
                {
                    "ellipsoid_height": f"{point.number('height') / 10:g} m",
                    "fpap": point.position("fpap"),
                    "provider": providers[point.number("provider")],
                    "route": point["route"],
                    "path_id": point["path_id"],
                    "path_selector": point.optional("selector"),
                    "course_width": f"{point.number('width') / 100:g} m",
                }
            ),
        }
