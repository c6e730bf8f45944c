"""AIXM and OurAirports into a design, and all three readers against damaged files."""

import contextlib
import random
import tomllib

import pytest
from arinc_records import EVERYTHING, written
from building import SHARED, needs_shared
from burlington import position
from pyproj import Geod

from pansops import InputError
from pansops.geodesy.position import Position
from pansops.importing import run
from pansops.importing.run import import_design

RUNWAYS = """\
id,airport_ident,closed,le_ident,le_latitude_deg,le_longitude_deg,le_elevation_ft,le_displaced_threshold_ft,\
he_ident,he_latitude_deg,he_longitude_deg,he_elevation_ft,he_displaced_threshold_ft
1,XXAA,0,9,10.0,20.0,90,1000,27,10.0,20.03,100,
2,XXAA,1,18,10.01,20.015,95,,36,9.99,20.015,95,
3,XXAB,0,09,11.0,21.0,5,,27,11.0,21.03,5,
"""
NAVAIDS = """\
ident,name,type,frequency_khz,latitude_deg,longitude_deg,elevation_ft
ABC,Near,VORTAC,113000,10.1,20.1,200
ABC,Near,NDB,350,10.2,20.1,
ABC,Far,VOR,113000,-40.0,120.0,10
"""


def feature(kind, uuid, *slices):
    states = "".join(f"<timeSlice><{kind}TimeSlice>{each}</{kind}TimeSlice></timeSlice>" for each in slices)
    return f"<hasMember><{kind}><g:identifier>{uuid}</g:identifier>{states}</{kind}></hasMember>"


def state(body, kind="BASELINE", year=2020, sequence=1, correction=0):
    return (
        f"<g:validTime><g:TimePeriod><g:beginPosition>{year}-01-01T00:00:00Z</g:beginPosition></g:TimePeriod>"
        f"</g:validTime><interpretation>{kind}</interpretation><sequenceNumber>{sequence}</sequenceNumber>"
        f"<correctionNumber>{correction}</correctionNumber>{body}"
    )


def point(position, elevation="", tag="location", system="urn:ogc:def:crs:EPSG::4326"):
    return f'<{tag}><ElevatedPoint srsName="{system}"><g:pos>{position}</g:pos>{elevation}</ElevatedPoint></{tag}>'


def message(*features):
    return (
        '<Message xmlns="http://www.aixm.aero/schema/5.1.1" xmlns:g="http://www.opengis.net/gml/3.2" '
        f'xmlns:x="http://www.w3.org/1999/xlink">{"".join(features)}</Message>'
    )


def mark(uuid, role, position, elevation):
    body = f'<role>{role}</role>{point(position, elevation)}<onRunway x:href="urn:uuid:D9"/>'
    return feature("RunwayCentrelinePoint", uuid, state(body))


AERODROME = message(
    feature(
        "AirportHeliport",
        "a1",
        state(
            f'<designator>XXAA</designator><fieldElevation uom="M">30</fieldElevation>{point("10 20.01", tag="ARP")}'
        ),
        state("<magneticVariation>-3.5</magneticVariation>", "PERMDELTA", 2021),
        state('<fieldElevation uom="M">99</fieldElevation>', "TEMPDELTA", 2022),
    ),
    feature(
        "DesignatedPoint",
        "p1",
        state(f"<designator>MOVED</designator>{point('10.3 20')}", year=2023, sequence=2, correction=1),
        state(f"<designator>MOVED</designator>{point('10.2 20')}", year=2023, sequence=2),
        state(f"<designator>MOVED</designator>{point('10.1 20')}"),
    ),
    feature(
        "DesignatedPoint",
        "p2",
        state(f"<designator>LONLA</designator>{point('20.2 10', system='OGC:CRS84')}"),
    ),
    feature("NDB", "n1", state(f"<designator>NB</designator>{point('10 20.2', '<elevation>7</elevation>')}")),
)
AIXM_RUNWAY = message(
    feature("Runway", "r1", state('<associatedAirportHeliport x:href="urn:uuid:a1"/>')),
    feature("RunwayDirection", "d9", state('<designator>09</designator><usedRunway x:href="urn:uuid:r1"/>')),
    mark("m1", "START", "10 20", ""),
    mark("m2", "DISTHR", "10 20.002", '<elevation uom="FT">90</elevation>'),
    mark("m3", "END", "10 20.03", '<elevation uom="M">29.5</elevation>'),
)


def files(folder, *texts):
    return [written(folder, [text], f"file{number}") for number, text in enumerate(texts)]


def test_aixm_files_link_by_uuid_and_give_their_latest_permanent_state(tmp_path):
    result = import_design(files(tmp_path, AIXM_RUNWAY, AERODROME), "XXAA")
    document = tomllib.loads(result.text)
    assert (document["aerodrome"]["elevation"], document["aerodrome"]["variation"]) == ("30 m", "3.5 W")
    runway = result.design.runways["09"]
    assert [each.longitude for each in (runway.start, runway.threshold, runway.end)] == [20, 20.002, 20.03]
    assert (str(runway.elevation), str(runway.end_elevation)) == ("90 ft", "29.5 m")
    places = {name: (each.latitude, each.longitude) for name, each in result.design.fixes.items()}
    assert places == {"MOVED": (10.3, 20), "LONLA": (10, 20.2)}
    assert "elevation" not in document["navaids"]["NB"]
    assert "its elevation of 7 has no unit" in result.text


def test_an_aixm_elevation_above_the_ellipsoid_is_not_taken_for_one_above_sea_level(tmp_path):
    datum = "<verticalDatum>OTHER:WGS84_ELLIPSOID</verticalDatum>"
    runway = AIXM_RUNWAY.replace("29.5</elevation>", f"29.5</elevation>{datum}")
    result = import_design(files(tmp_path, runway, AERODROME), "XXAA")
    assert result.design.runways["09"].end_elevation is None
    assert any("29.5 m is above the ellipsoid" in each.text for each in result.notes)
    with pytest.raises(InputError, match="fieldElevation of 30 m is above the ellipsoid"):
        import_design(
            files(tmp_path, AERODROME.replace("30</fieldElevation>", f"30</fieldElevation>{datum}")), "XXAA"
        )


def test_the_arps_elevation_stands_for_the_aerodromes_only_with_a_note(tmp_path):
    arp = point("10 20.01", '<elevation uom="M">25</elevation>', tag="ARP")
    text = message(feature("AirportHeliport", "a1", state(f"<designator>XXAA</designator>{arp}")))
    result = import_design(files(tmp_path, text), "XXAA")
    assert str(result.design.aerodrome.elevation) == "25 m"
    assert "aerodrome: it has no elevation, so it has the ARP's. Correct it." in map(str, result.notes)


def test_ourairports_displaces_thresholds_and_keeps_namesakes_apart(tmp_path):
    result = import_design(files(tmp_path, NAVAIDS, RUNWAYS), "XXAA")
    design = result.design
    assert list(design.runways) == ["09", "27"]
    threshold = design.runways["09"].threshold
    course, _, distance = Geod(ellps="WGS84").inv(20, 10, threshold.longitude, threshold.latitude)
    assert (course, distance) == pytest.approx((90, 304.8), abs=0.2)
    assert {name: each.kind for name, each in design.navaids.items()} == {"ABC": "VOR/DME", "ABC/NDB": "NDB"}
    assert "runways.18: all of it: it is closed." in map(str, result.notes)
    assert "the ARP is the middle of the runway ends" in result.text


def test_airports_csv_gives_the_arp(tmp_path):
    airports = (
        "ident,type,name,latitude_deg,longitude_deg,elevation_ft\nXXAA,small_airport,松山,10.001,20.01,104"
    )
    (tmp_path / "airports.csv").write_text(airports, encoding="utf-16")
    aerodrome = import_design([tmp_path / "airports.csv", *files(tmp_path, RUNWAYS)], "XXAA").design.aerodrome
    assert (aerodrome.name, aerodrome.position.latitude, str(aerodrome.elevation)) == (
        "松山",
        10.001,
        "104 ft",
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "DOCTYPE"),
        ("<kml/>", "not AIXM 5.1"),
        (AIXM_RUNWAY, "Add the file that has its aerodrome"),
        ("a,b\n1,2", "is not ARINC 424"),
        (RUNWAYS.replace("he_ident", "other"), "runways.csv: it has no column he_ident"),
    ],
    ids=range(5),
)
def test_other_files_are_refused_with_the_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        import_design(files(tmp_path, text), "XXAA")


def airport(folder, latitude, elevation):
    header = "ident;type;name;latitude_deg;longitude_deg;elevation_ft"
    (path := folder / "airports.csv").write_text(
        f"{header}\nXXAA;heliport;A;{latitude};20;{elevation}", "utf-8"
    )
    return import_design(path, "XXAA").design.aerodrome


@pytest.mark.parametrize(
    ("latitude", "typed", "feet"),
    [("10.5", "−13", -13), ("10.5", "1\xa0417", 1417), ("10.5", "1,417", 1417), ("10,5", "1.417", 1417)],
)
def test_ourairports_feet_as_a_spreadsheet_writes_them(tmp_path, latitude, typed, feet):
    assert str(airport(tmp_path, latitude, typed).elevation) == f"{feet} ft"


@pytest.mark.parametrize(("latitude", "typed"), [("10.500", "13.000"), ("10,500", "13,000")])
def test_ourairports_feet_with_three_decimals_are_not_thousands(tmp_path, latitude, typed):
    with pytest.raises(InputError, match=r"line 2, elevation_ft: .* could be 13000 or about 13"):
        airport(tmp_path, latitude, typed)


def test_the_code_page_that_was_assumed_is_named(tmp_path):
    text = "ident,type,name,latitude_deg,longitude_deg,elevation_ft\nXXAA,small_airport,台北松山,25,121,18"
    (path := tmp_path / "airports.csv").write_bytes(text.encode("big5"))
    assert "its text is Big5" in import_design(path, "XXAA").text


def test_a_file_over_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(run, "MOST_BYTES", 100)
    with pytest.raises(InputError, match="which is the limit"):
        import_design(files(tmp_path, RUNWAYS), "XXAA")


def damaged(text, chance):
    signs = list(text)
    filled = [index for index, sign in enumerate(signs) if sign not in " \n"]
    for _ in range(chance.randint(1, 6)):
        signs[chance.choice(filled)] = chance.choice('0011599 ABFILMRTW-+.,"<é²')
    return "".join(signs)


@pytest.mark.parametrize(
    ("texts", "count"),
    [
        (["\n".join(EVERYTHING)], 20),
        pytest.param(["\n".join(EVERYTHING)], 80, marks=pytest.mark.long),
        ([AERODROME, AIXM_RUNWAY], 150),
        ([RUNWAYS, NAVAIDS], 100),
    ],
    ids=["arinc", "more arinc", "aixm", "ourairports"],
)
def test_damaged_files_give_a_design_or_an_input_error(tmp_path, monkeypatch, texts, count):
    # The readers are on trial here, and laying out would take most of the time.
    monkeypatch.setattr("pansops.importing.fitting.lay_out", lambda *_: None)
    chance, read = random.Random(424), 0
    for _ in range(count):
        index = chance.randrange(len(texts))
        changed = [damaged(text, chance) if each == index else text for each, text in enumerate(texts)]
        with contextlib.suppress(InputError):
            result = import_design(files(tmp_path, *changed), "XXAA")
            read += tomllib.loads(result.text)["format"]
    assert 0 < read < count


@needs_shared
@pytest.mark.parametrize("year", ["2014", "2025"])
def test_donlon(year):
    design = import_design(sorted((SHARED / "data" / "aixm" / year).glob("*.xml")), "EADD").design
    assert list(design.runways) == ["09L", "09R", "27L", "27R"]
    assert (design.navaids["BOR"].kind, design.navaids["OXS"].kind) == ("VOR/DME", "LOC")
    assert design.aerodrome.position.latitude > 0 > design.aerodrome.position.longitude


@needs_shared
def test_ourairports_agrees_with_the_faa_on_burlington_thresholds():
    result = import_design(sorted((SHARED / "data" / "ourairports").glob("*.csv")), "KBTV")
    # The file gives the displaced threshold of 19 as its end, so that runway is short of its length.
    assert any(note.subject == "runways.19" and "length is 4112 ft" in note.text for note in result.notes)
    for name in ("01", "15", "33"):
        ours, theirs = result.design.runways[name].threshold, Position.parse(position("G", f"RW{name}"))
        assert (
            Geod(ellps="WGS84").inv(ours.longitude, ours.latitude, theirs.longitude, theirs.latitude)[2] < 20
        )


def test_aixm_points_with_no_crs_have_that_of_the_envelope(tmp_path):
    arp = "<ARP><ElevatedPoint><g:pos>20 10</g:pos></ElevatedPoint></ARP>"
    body = f'<designator>XXAA</designator><fieldElevation uom="M">30</fieldElevation>{arp}'
    envelope = '<g:boundedBy><g:Envelope srsName="urn:ogc:def:crs:OGC:1.3:CRS84"/></g:boundedBy>'
    text = message(envelope, feature("AirportHeliport", "a1", state(body)))
    found = import_design(files(tmp_path, text), "XXAA").design.aerodrome.position
    assert (found.latitude, found.longitude) == (10, 20)
