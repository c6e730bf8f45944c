"""Burlington's published conventional procedures, read from the FAA's ARINC 424 records."""

import re
import tomllib

from building import SHARED

_POSITION = re.compile(r"N(\d{6})(\d\d)W(\d{7})(\d\d)")


def _records():
    return (SHARED / "data" / "burlington" / "kbtv-2609.pc").read_text().splitlines()


def _record(section, name):
    """Section D is a VOR or DME; C a fix, G a runway and I a localizer."""
    return next(
        each
        for each in _records()
        if each[13:18].startswith(name) and section == (each[12] if each[4] == "P" else each[4])
    )


def position(section, name):
    return "{}.{}N {}.{}W".format(*_POSITION.search(_record(section, name)).groups())


def _navaid(kind, name):
    return {
        "kind": kind,
        "position": position("D", name),
        "elevation": f"{int(_record('D', name)[79:84])} ft",
    }


def _leg(route, sequence, **keys):
    """`route` is the procedure and transition, as the record spells them."""
    record = next(each for each in _records() if each[13:29] == f"{route:13}{sequence}")
    leg = {"path": record[47:49], "fix": record[29:34].strip()}
    if keys.get("role") != "MAPt" and record[84:89].strip():
        leg["altitude"] = f"{int(record[84:89])} ft"
    if leg["path"] in ("CA", "HM"):
        leg["course"] = f"{int(record[70:74]) / 10} M"
    if turn := {"L": "left", "R": "right"}.get(record[43]):
        leg["turn"] = turn
    return {key: value for key, value in leg.items() if value and value not in ("IF", "CF")} | keys


def design(procedures=None):
    """The aerodrome, obstacles and terrain of the shared case, with VOR RWY 1 and LOC RWY 33 by default."""
    document = tomllib.loads((SHARED / "cases" / "burlington.toml").read_text())
    for source in (*document["obstacles"], *document["terrain"]):
        source["file"] = SHARED / "cases" / source["file"]
    document["runways"] = {
        name: {
            "threshold": position("G", f"RW{name}"),
            "end": position("G", f"RW{other}"),
            "elevation": f"{int(_record('G', f'RW{name}')[66:71])} ft",
        }
        for name, other in (("01", "19"), ("33", "15"))
    }
    document["navaids"] = {
        "BTV": _navaid("VOR/DME", "BTV"),
        "DME": _navaid("DME", "IVOE"),
        "IVOE": {"kind": "LOC", "position": position("I", "IVOE")},
    }
    document["fixes"] = {
        each[13:18]: position("C", each[13:18]) for each in _records() if each[4] + each[12] == "PC"
    }
    document["procedures"] = procedures or {"vor-01": _vor(), "loc-33": _localizer()}
    return document


def _vor():
    iaf, turn = _leg("S01   AJRVIS", "020", role="IAF"), _leg("S01   AJRVIS", "030")
    # The record gives the turn's side by its second turn, and a limit in place of a time.
    reversal = {"kind": "45/180", "fix": "BTV", "turn": "right", "time": "2 min"}
    return {
        "type": "vor",
        "navaid": "BTV",
        "runway": "01",
        "categories": ["A", "B"],
        "reversal": reversal | {"altitude": iaf["altitude"], "inbound_altitude": turn["altitude"]},
        "legs": [
            _leg("S01   S", number, role=role)
            for number, role in (("020", "FAF"), ("030", "MAPt"), ("040", "MAHF"))
        ],
        "transitions": {"JRVIS": [_leg("S01   AJRVIS", "010"), iaf]},
    }


def _localizer():
    roles = {"010": "IF", "011": None, "012": None, "020": "FAF", "021": "SDF", "022": "SDF", "030": "MAPt"}
    roles |= {"040": None, "050": "MAHF", "060": None}
    legs = [_leg("L33   L", number, role=role) for number, role in roles.items()]
    return {
        "type": "loc",
        "navaid": "IVOE",
        "dme": "DME",
        "runway": "33",
        "categories": list("ABCD"),
        "legs": legs,
    }
