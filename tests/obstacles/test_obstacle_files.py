import random
from contextlib import suppress
from pathlib import Path

import pytest

from pansops.design.sources import Obstacle, ObstacleFile
from pansops.errors import InputError
from pansops.obstacles.reader import read_obstacles

DATA = Path(__file__).parents[3] / "shared" / "data"
real = pytest.mark.skipif(not DATA.is_dir(), reason="the real FAA data is not beside this checkout")

HEADER = "id,lat,lon,elevation_m\n"
DOF_HEADER = "  CURRENCY DATE = 01/01/30\n   LATITUDE  LONGITUDE  OBSTACLE\nOAS#      V CO ST CITY\n-----\n"
ELLIPSOID = {"datum": "ellipsoid", "geoid_undulation": "-30 m"}


def dof(number=1, codes="4 D", amsl="01000", place="10 30 36.00S 170 15 36.00E"):
    start = f"ZZ-{number:06} O ZZ    {'NOWHERE':16}"
    return f"{start} {place} {'MAST':18} 1 00100 {amsl} R {codes} N {'':14} A 2030001\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **keys):
        (tmp_path / "o.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_obstacles([ObstacleFile(file="o.csv", **keys)], tmp_path)[0]

    return read


def corners(record):
    return [(round(place.latitude, 9), round(place.longitude, 9)) for place in record.positions]


def accuracies(record):
    return record.horizontal_accuracy_m, record.vertical_accuracy_m


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (HEADER + "A,44.51,-73.26,304.8", {}),
        ("Obstacles 2030\n\nLONGITUDE ; Latitude (deg) ; Top (ft)\n-73,26;44,51;1000", {}),
        ("Position\tElevation\n443036N 0731536W\t1000 FT", {}),
        ("lat,lon,ELEVATIONFT\n44°30'36\"N,73°15'36\"W,1000", {}),
        ("lat,lon,elev,elev_uom\n44.51,-73.26,1000,FT", {"unit": "m"}),
        ('lat,lon,elev\n44.51,-73.26,"1,000"', {"unit": "ft", "decimal": "."}),
        ("lat;lon;elev_ft\n44,51;-73,26;1.000", {"decimal": ","}),
        ("lat;lon;elev_m\n44,51;-73,26;304,800\n44,51;-73,26;12,5", {}),
        ("lat,lon,ground_elev_m,height_m,top_elev_m\n44.51,-73.26,300,4.8,304.8", {}),
        ("lat,lon,agl,amsl\n44.51,-73.26,50,1000", {"unit": "ft"}),
        ("lat,lon,height_m\n44.51,-73.26,304.8", {"datum": "MSL"}),
        ("lat,lon,Ellipsoidal height (m)\n44.51,-73.26,274.8", ELLIPSOID),
        ("id,lat,lon,top_m\n,deg,deg,\nA,44.51,-73.26,304.8", {}),
        ("id,lat,lon,top_m\n,-,-,\nA,44.51,-73.26,304.8", {}),
        ("WKT,elev_m\nPOINT (-73.26 44.51),304.8", {}),
        (
            "B,L,Höhe [m]\n44.51,-73.26,304.8",
            {"columns": {"latitude": "b", "longitude": "l", "elevation": "Höhe [m]"}},
        ),
    ],
)
def test_one_obstacle_in_many_tables(read, text, keys):
    record = read(text, **keys).records[0]
    assert corners(record) == [(44.51, -73.26)]
    assert record.elevation_m == pytest.approx(304.8)


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("lat,lon,elev\n1,2,300", {}, "line 2: .*'300' has no unit.*unit ="),
        ('lat,lon,elev_m\n1,2,"1,234"', {}, "line 2: .*'1,234'.*decimal ="),
        ("lat;lon;elev_m\n1,5;2,5;1.234", {}, "line 2: .*'1.234'.*decimal ="),
        ("lat;lon;elev_m\n443036N;0731536W;1.234", {}, "decimal ="),
        ("lat,lon,elev_m\n1,2,3", {"unit": "ft"}, "line 1: 'elev_m' is in m, but unit"),
        ("lat,lon,height_m\n1,2,3", {}, "'height_m' could be.*columns.elevation"),
        ("lat,lon,Height AGL (m)\n1,2,3", {}, "above ground"),
        ("lat,lon,agl_m\n1,2,3", {"columns": {"elevation": "agl_m"}}, "above ground"),
        ("lat,lon,ground_elevation_m\n1,2,3", {}, "columns.elevation"),
        ("lat,lon,elev_m,height_m\n1,2,3,4", {}, "top or of the ground.*columns.elevation"),
        ("lat,lon,elev_m,top_m\n1,2,3,4", {}, "'elev_m', 'top_m'.*columns.elevation"),
        ("lat,lon,amsl_m,top_height_m\n1,2,3,4", {}, "columns.elevation"),
        ("lat,latitude,lon,elev_m\n1,2,3,4", {}, "columns.latitude"),
        ("lat,lon,wkt,elev_m\n1,2,POINT (2 1),4", {}, "columns.geometry"),
        ("lat_deg,lat_min,lon_deg,lon_min,elev_m\n1,2,3,4,5", {}, "part of a coordinate"),
        ("lat,lon,ellipsoidal_height_m\n1,2,3", {}, "geoid_undulation"),
        ("lat,lon,elev_m,vertical datum\n1,2,3,Ellipsoid", {}, "line 2: .*geoid_undulation"),
        ("Ellipsoidal heights\nlat,lon,elev_m\n1,2,3", {}, "geoid_undulation"),
        ("lat,lon,amsl_m\n1,2,3", ELLIPSOID, "above sea level, but datum"),
        ("lat,lon,elev_m,h_acc\n1,2,3,4", {}, "accuracy_unit"),
        (HEADER + "A,1,2,3", {"columns": {"elevation": "elevaton_m"}}, "Did you mean 'elevation_m'"),
        (HEADER + "A,1,2,3\nid,lon,lat,elevation_ft\nB,1,2,3", {}, "line 3: .*second header"),
        ("A,44.5,-73.2,300\n", {}, "no header"),
        (dof(), {"unit": "m"}, "in feet"),
        (dof(), ELLIPSOID, "above mean sea level"),
        ("DISMANTLE " + dof(), {}, "change file"),
    ],
)
def test_doubt_is_refused_even_when_bad_rows_are_skipped(read, text, keys, message):
    with pytest.raises(InputError, match=rf"^o\.csv.*{message}"):
        read(text, skip_bad_rows=True, **keys)


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        *(
            (HEADER + "A,1,2,3\n", row)
            for row in ("B,1,2,nan", "B,inf,2,3", "B,1,2,1e999", "B,1,2,-9999", "B,1,2,", "B,0,0,3", "B,1,2")
        ),
        (HEADER + "A,1,2,3\n", "B,1,2,1,234"),
        (HEADER + "A,1,2,3\n", "B,1,2,3 ft"),
        ("lat,lon,elev_m,v_acc_m\n1,2,3,4\n", "1,2,3,-4"),
        ("lat,lon,elev_m,datum\n1,2,3,WGS 84\n", "1,2,3,NAD27"),
        ("wkt;elev_m\nPOINT (1 2);3\n", "POINT (500000 4900000);3"),
        ("wkt;elev_m\nPOINT (1 2);3\n", "LINESTRING (1 2, nan 4);3"),
        ("wkt;elev_m\nPOINT (1 2);3\n", "POLYGON ((1 1, 2 2, 1 2, 2 1, 1 1));3"),
        ("\n" + dof(), dof()[:93]),
        ("\n" + dof(), dof()[:110]),
        ("\n" + dof(), " " + dof()),
        ("\n" + dof(), dof().strip() + dof()),
        ("\n" + dof(), dof(amsl="     ")),
        ("\n" + dof(), dof(amsl="99999")),
        ("\n" + dof(), dof(place="10 61 36.00S 170 15 36.00E")),
    ],
)
def test_a_bad_row_stops_the_reading_or_is_excluded(read, good, bad):
    with pytest.raises(InputError, match=r"o\.csv, line 3: .*skip_bad_rows"):
        read(good + bad)
    reading = read(good + bad, skip_bad_rows=True)
    assert len(reading.records) == 1
    assert [(each.source, each.row, each.unreadable) for each in reading.exclusions] == [("o.csv", 3, True)]


@pytest.mark.parametrize(
    ("rows", "bad"),
    [
        ("id,lat,lon,elev_ft,h_acc_m\nA,-1.5,2,3.125,4\n,1,-2.25,-3,\n", "B,x,2,3,4"),
        ("lat,lon,elev,accuracy\n10 30 36.01S,170 15 36.99E,3 m,4D\n1,2,3 ft,\n", "x,2,3 m,4D"),
        (dof() + dof(2, "9 A", "-0010", " 1  2  3.45N   6  7 60.00W"), dof(amsl="99999")),
    ],
)
def test_a_bad_row_does_not_change_how_the_others_are_read(read, rows, bad):
    """Sound files are read a column at a time, and the others by rows."""
    keys = {"skip_bad_rows": True, "horizontal_accuracy": "9 m"}
    sound, spoilt = read(rows, **keys), read(rows + bad, **keys)
    assert (len(sound.records), sound.records, sound.warnings) == (2, spoilt.records, spoilt.warnings[:-1])


def test_a_heading_does_not_give_the_sign(read):
    with pytest.raises(InputError, match="hemisphere"):
        read("lat,Lon (W),elev_m\n44,73,3", columns={"longitude": "Lon (W)"})


def test_labels_stay_text_and_ids_are_made(read):
    records = read('ID,Type,lat,lon,elev_m\n007,"Mât, 1e3",1,2,3\n\n,,1,2,3').records
    assert [(each.id, each.description) for each in records] == [("007", "Mât, 1e3"), ("o.csv:4", "")]


def test_accuracy_keys_fill_gaps_only(read):
    text = "lat,lon,elev_m,Horizontal accuracy (ft),v_acc\n1,2,3,±50,0\n1,2,3,,n/a"
    reading = read(text, accuracy_unit="ft", vertical_accuracy="7 m")
    assert [accuracies(each) for each in reading.records] == [(15.24, 0), (None, 7)]
    assert all("1 of 2" in warning for warning in reading.warnings)


def test_unused_accuracy_and_extent_warn(read):
    assert len(read("lat,lon,elev_m,accuracy_m,radius_m\n1,2,3,4,5").warnings) == 2


def test_lines_and_polygons(read):
    reading = read(
        'geometry,elev_m\n"MULTILINESTRING Z ((1 2 9, 3 4 9))",5\n'
        '"POLYGON ((179 1, -179 1, -179 2, 179 2, 179 1))",5'
    )
    line, area = reading.records
    assert (line.shape, corners(line)) == ("line", [(2, 1), (4, 3)])
    assert (area.shape, corners(area)) == ("polygon", [(1, 179), (1, -179), (2, -179), (2, 179)])
    assert "Z values" in reading.warnings[0]


@pytest.mark.parametrize("header", ["", DOF_HEADER, "Extract for the study\n" + DOF_HEADER])
def test_dof(read, header):
    reading = read(
        header + dof() + dof(2, "7 H", "-0010") + dof(3, "9 I") + dof(4, "   "), vertical_accuracy="9 m"
    )
    first, second, *unknown = reading.records
    assert (first.id, first.description, corners(first)) == ("ZZ-000001", "MAST", [(-10.51, 170.26)])
    assert (first.elevation_m, *accuracies(first)) == pytest.approx((304.8, 76.2, 15.24))
    assert (second.elevation_m, *accuracies(second)) == pytest.approx((-3.048, 926, 304.8))
    assert [accuracies(each) for each in unknown] == [(None, 9), (None, 9)]
    assert ["2 of 4" in warning for warning in reading.warnings] == [True, True]


def test_dof_csv_agrees_with_fixed_width(read):
    table = (
        "OAS,LATDEC,LONDEC,DMSLAT,DMSLON,TYPE,AGL,AMSL,ACCURACY\n"
        "ZZ-000001,-10.51,170.26,10 30 36.00S,170 15 36.00E,MAST  ,00100,01000, 4D"
    )
    assert read(table).records == read(dof()).records


@pytest.mark.parametrize("text", [HEADER, DOF_HEADER])
def test_a_file_without_rows_warns(read, text):
    assert read(text).warnings == ["o.csv: the file holds no obstacles."]


def test_repeats(tmp_path):
    (tmp_path / "a.csv").write_text(HEADER + "A,1,2,3")
    written = Obstacle(id="A", elevation="100 ft", line=["1, 2", "3, 4"], vertical_accuracy="0 m")
    reading, files = read_obstacles(
        [ObstacleFile(file="./a.csv"), ObstacleFile(file="*.csv"), written], tmp_path
    )
    assert [file.name for file in files] == ["a.csv"]
    assert [(each.id, each.shape, each.elevation_m) for each in reading.records] == [
        ("A", "point", 3),
        ("A", "line", pytest.approx(30.48)),
    ]
    assert accuracies(reading.records[1]) == (None, 0)
    assert "read once" in reading.warnings[0]
    assert "repeated: A" in reading.warnings[1]


SAMPLES = [
    (HEADER, [f"A{n},44.5{n},-73.2{n},30{n}.5\n" for n in range(4)]),
    ("name;position;Top (ft);h_acc_m\n", [f'"B{n}";443036N 0731536W;1 00{n},5;3\n' for n in range(4)]),
    ("wkt,elev\n", ['"POLYGON ((1 1, 2 1, 2 2, 1 1))",5 m\n', '"LINESTRING (1 1, 2 2)",9 ft\n']),
    (DOF_HEADER, [dof(n) for n in range(4)]),
]


@pytest.mark.parametrize(("header", "lines"), SAMPLES)
@pytest.mark.parametrize("rounds", [40, pytest.param(300, marks=pytest.mark.long)])
def test_damage_gives_only_input_errors(read, header, lines, rounds):
    chance = random.Random(4)
    for _ in range(rounds):
        data = bytearray((header + "".join(lines)).encode())
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(data))
            data[at : at + chance.randrange(3)] = chance.choices(
                b'",;\t\n\r .-e09()\xb0\xff', k=chance.randrange(3)
            )
        with suppress(InputError):
            read(bytes(data), skip_bad_rows=chance.random() < 0.5)


@pytest.mark.parametrize(("header", "lines"), SAMPLES)
@pytest.mark.parametrize("rounds", [40, pytest.param(200, marks=pytest.mark.long)])
def test_no_damaged_row_is_lost(read, header, lines, rounds):
    chance = random.Random(5)
    for _ in range(rounds):
        cuts = [(line, chance.randrange(len(line) - 1)) for line in lines]
        damaged = [
            line[:at] + chance.choice(['"', '"', ",", ";", "#", ""]) + line[at + 1 :] for line, at in cuts
        ]
        with suppress(InputError):
            reading = read(header + "".join(damaged), skip_bad_rows=True)
            assert len(reading.records) + len(reading.exclusions) == len(lines), damaged


@real
@pytest.mark.parametrize(
    ("pattern", "keys", "count"),
    [
        ("burlington/*.Dat", {}, 2468),
        ("obstacles/33-NH_trimmed.Dat", {}, 354),
        ("obstacles/Pacific.Dat", {}, 173),
        ("obstacles/DOF_two_rows.csv", {}, 2),
        (
            "obstacles/cranes.csv",
            {"unit": "ft", "columns": {"longitude": "LONGITUTDE", "elevation": "AMSL HEIGHT DET"}},
            733,
        ),
    ],
)
def test_faa_files_are_read_whole(pattern, keys, count):
    reading, _ = read_obstacles([ObstacleFile(file=pattern, **keys)], DATA)
    assert (len(reading.records), reading.exclusions) == (count, [])


@real
@pytest.mark.parametrize(
    ("name", "cause"),
    [("CHG_first400.DAT", "change file"), ("DOF_README.pdf", "PDF"), ("cranes.csv", "columns.longitude")],
)
def test_faa_files_are_refused_with_the_cause(name, cause):
    with pytest.raises(InputError, match=cause):
        read_obstacles([ObstacleFile(file=name)], DATA / "obstacles")


@pytest.mark.parametrize("heading", ["Ref", "No.", "Obstacle ID"])
def test_an_id_is_found_under_its_usual_headings(read, heading):
    assert [each.id for each in read(f"{heading},lat,lon,elevation_m\nT1,44.51,-73.26,300").records] == ["T1"]


def test_a_row_with_only_a_note_stops_the_run_and_says_what_it_lacks(read):
    with pytest.raises(InputError, match="line 3: the latitude is empty"):
        read(HEADER + "A,44.51,-73.26,304.8\nSurveyed in May,,,")


@pytest.mark.parametrize("other", ["height", "ground_elev"])
def test_the_unit_of_another_column_is_not_the_elevations(read, other):
    text = f"lat,lon,top_elev,{other},{other}_unit\n44.51,-73.26,304.8,100,ft"
    assert read(text, unit="m").records[0].elevation_m == 304.8
    with pytest.raises(InputError, match="has no unit"):
        read(text)


@pytest.mark.parametrize("delimiter", ";\t|")
def test_a_thousands_point_beside_whole_seconds_is_not_decimal(read, delimiter):
    text = "position,top_m\n443036N 0731536W,573\n443136N 0731536W,1.560".replace(",", delimiter)
    with pytest.raises(InputError, match="could be 1560"):
        read(text)
    assert [each.elevation_m for each in read(text, decimal=",").records] == [573, 1560]
