"""Which column of a table holds which field, and in what unit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pansops.design.recording import Recording
from pansops.errors import InputError, suggest
from pansops.tabular.headings import Heading, all_words
from pansops.units import FT, KT, NM

# For each key of [traffic.units]: its units, with their sizes in SI and their spellings in a heading.
_LENGTHS = {"m": (1.0, "m metres meters"), "ft": (FT, "ft feet")}
_METRES_A_SECOND = {"m/s": (1.0, "ms mps msec")}
UNITS = {
    "time": {"s": (1.0, "s sec seconds"), "ms": (1e-3, "ms"), "excel": (86_400.0, "")},
    "distance": {**_LENGTHS, "km": (1000.0, "km"), "NM": (NM, "nm nmi")},
    "altitude": {**_LENGTHS, "FL": (100 * FT, "fl flightlevel")},
    "speed": {"kt": (KT, "kt kts kn knots"), "km/h": (1 / 3.6, "kmh kph"), **_METRES_A_SECOND},
    "vertical_rate": {"ft/min": (FT / 60, "ftmin fpm"), "ft/s": (FT, "fts fps ftsec"), **_METRES_A_SECOND},
}
MEASURES = {
    **dict.fromkeys(("x", "y", "range"), "distance"),
    **dict.fromkeys(("ground_speed", "x_speed", "y_speed"), "speed"),
    **{name: name for name in ("time", "altitude", "vertical_rate")},
}
# Where a table has two headings for a field, the earlier name here is taken.
_NAMES = {
    "time": "timestamp datetime time sttime utc epoch unixtime timeofday tod lastcontact",
    "date": "date",
    "address": "icao24 address icaoaddress hex hexident modes icao",
    "callsign": "callsign acid flight ident",
    "code": "squawk rbc ssr ssrcode mode3a modea beaconcode code",
    "track_number": "tracknumber trackno acdf",
    "aircraft_type": "typecode aircrafttype actype type",
    "latitude": "latitude lat",
    "longitude": "longitude lon long lng",
    "position": "position latlon",
    "x": "x rsxssx rsxsxx rsx",
    "y": "y rsyssy rsy",
    "range": "range rho slantrange",
    "azimuth": "azimuth theta",
    "position_time": "lastposupdate lastposition timeposition positiontime",
    "altitude": "baroaltitude altbaro pressurealtitude salt altitude alt flightlevel fl",
    "ground_speed": "groundspeed gs velocity speed spd",
    "track": "track truetrack trk course direction heading hdg hdc",
    "x_speed": "xdot vx xspeed",
    "y_speed": "ydot vy yspeed",
    "vertical_rate": "verticalrate vertrate verticalspeed barorate vrate vs rocd zdot",
    "on_ground": "onground ground",
    "firmness": "aft",
}
_POSITIONS = (("latitude", "longitude"), ("position",), ("x", "y"), ("range", "azimuth"))
AVIATION = {"altitude": "ft", "speed": "kt", "vertical_rate": "ft/min", "distance": "NM"}
EXTRACT = AVIATION | {"vertical_rate": "ft/s"}
SI = {"altitude": "m", "speed": "m/s", "vertical_rate": "m/s", "distance": "m"}
# The headings that give a format away, and its units.
_KNOWN = {
    "flat-extract": ("acdf rbc salt zdot", EXTRACT),
    "opensky": ("icao24 baroaltitude velocity", SI),
    "traffic": ("icao24 altitude groundspeed", AVIATION),
    "flightradar24": ("utc position altitude speed direction", AVIATION),
}
# JSON may leave a key out of every record at the start of the file.
USUAL_KEYS = {
    "opensky": "callsign squawk lat lon baroaltitude velocity heading vertrate onground lastposupdate",
    "traffic": "callsign squawk latitude longitude altitude groundspeed track vertical_rate onground typecode",
}


@dataclass(frozen=True)
class TrackLayout:
    """`units` has the unit of each field that needs one, and `columns` the heading of each field."""

    format: str
    units: Mapping[str, str]
    columns: Mapping[str, Heading] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @classmethod
    def fixed(cls, format: str, units: Mapping[str, str]) -> "TrackLayout":
        return cls(format, {name: units[kind] for name, kind in MEASURES.items() if kind in units})

    def factor(self, name: str) -> float:
        return UNITS[MEASURES[name]][self.units[name]][0] if name in self.units else 1.0


def _spellings(name: str) -> dict[str, str]:
    units = UNITS.get(MEASURES.get(name, ""), {})
    return {spelling: unit for unit, (_, spellings) in units.items() for spelling in spellings.split()}


_FIELDS = {
    alias + suffix: (name, rank)
    for name, aliases in _NAMES.items()
    for rank, alias in enumerate(aliases.split())
    for suffix in ("", "deg", "degrees", "utc", "z", *_spellings(name))
}


def _key(heading: Heading) -> str:
    return "".join(word for word in all_words(heading.text) if word not in ("in", "per"))


def _mapped(recording: Recording) -> dict[str, str]:
    return {name: heading for name, heading in recording.columns if heading}


def find_columns(headings: Sequence[Heading], recording: Recording) -> dict[str, Heading]:
    mapped = {
        name: heading
        for name, text in _mapped(recording).items()
        for heading in reversed(headings)
        if heading.is_called(text)
    }
    known = [(_FIELDS[key], h) for h in headings if h not in mapped.values() and (key := _key(h)) in _FIELDS]
    known.sort(key=lambda pair: (pair[0][1], pair[1].index), reverse=True)
    return {name: heading for (name, _), heading in known} | mapped


def known_format(headings: Sequence[Heading], recording: Recording) -> str:
    keys = {_key(heading) for heading in headings}
    fitting = (name for name, (marks, _) in _KNOWN.items() if keys.issuperset(marks.split()))
    return recording.format or next(fitting, "table")


def find_layout(headings: Sequence[Heading], recording: Recording) -> TrackLayout:
    format = known_format(headings, recording)
    columns, mapped = find_columns(headings, recording), _mapped(recording)
    warnings = []
    for name, text in mapped.items():
        if name not in columns or not columns[name].is_called(text):
            fault = f"has no column {text!r}, which traffic.columns.{name} names."
            if format == "table" or name not in columns:
                raise InputError(f"it {fault} {suggest(text, (h.text for h in headings))}")
            warnings.append(f"{fault} Its own {columns[name].text!r} was read.")
    if "time" not in columns and "date" in columns:
        columns["time"] = columns.pop("date")
    _keep_one_position(columns, mapped, headings)
    units = {}
    for name in [name for name in MEASURES if name in columns]:
        kind, heading = MEASURES[name], columns[name].text
        if unit := _unit(name, heading, _KNOWN[format][1] if format in _KNOWN else {}, recording):
            units[name] = unit
        elif name != "time":
            remedy = f"Give traffic.units.{kind} = {' or '.join(f'{u!r}' for u in UNITS[kind])}."
            remedy = remedy.replace("'", '"')
            if name in mapped or kind in ("altitude", "distance"):
                raise InputError(f"column {heading!r} names no unit. {remedy}")
            warnings.append(f"has a column {heading!r} that names no unit, and was not read. {remedy}")
            del columns[name]
    return TrackLayout(format, units, columns, tuple(warnings))


def _keep_one_position(
    columns: dict[str, Heading], mapped: dict[str, str], headings: Sequence[Heading]
) -> None:
    complete = [names for names in _POSITIONS if all(name in columns for name in names)]
    if "time" not in columns or not complete:
        missing = (
            "the time" if "time" not in columns else "latitude and longitude, x and y, or range and azimuth"
        )
        example = 'time = "…"' if "time" not in columns else 'latitude = "…", longitude = "…"'
        raise InputError(
            f"no column is recognised as {missing}, among {', '.join(h.text for h in headings)[:200]}. "
            f"Give traffic.columns = {{ {example} }}."
        )
    kept = max(complete, key=lambda names: any(name in mapped for name in names))
    for name in {name for names in _POSITIONS for name in names} - set(kept):
        columns.pop(name, None)


def _unit(name: str, heading: str, usual: Mapping[str, str], recording: Recording) -> str | None:
    kind, spellings = MEASURES[name], _spellings(name)
    words = [word for word in all_words(heading) if word != "per"]
    endings = ("".join(words[start:]) for start in range(len(words)))
    stated = next((spellings[ending] for ending in endings if ending in spellings), None)
    given: str | None = getattr(recording.units, kind)
    if stated and given and stated != given:
        raise InputError(f'column {heading!r} is in {stated}, but traffic.units.{kind} is "{given}".')
    return stated or given or usual.get(kind)
