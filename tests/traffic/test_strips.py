"""Flight strips from CSV and workbooks."""

import datetime
import random

import pytest
import xlsxwriter
from building import quick_only

from pansops.design.recording import Recording
from pansops.errors import InputError
from pansops.traffic.readers.strips import SCHEMA, read_strips

CSV = (
    "Callsign,SSR,Date,Time,A/C Type,ADEP,ADES,Route\n"
    "cal123 ,457,2024-05-02,14:05,b738,RCTP,VHHH,CHALI1A\n"
    "EVA6,2602,2024-05-13,0905,B77W,KLAX,RCTP,\n"
)
EXPECTED = [
    ("CAL123", "0457", None, datetime.date(2024, 5, 2), 50_700, "B738", "RCTP", "VHHH", "CHALI1A"),
    ("EVA6", "2602", None, datetime.date(2024, 5, 13), 32_700, "B77W", "KLAX", "RCTP", None),
]


@pytest.fixture
def load(tmp_path):
    def load(content=None, **keys):
        if content is not None:
            (tmp_path / "strips.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_strips(Recording(strips=[{"file": "strips.*"} | keys]), tmp_path)

    return load


def test_no_strips_give_an_empty_table(tmp_path):
    strips = read_strips(Recording(), tmp_path)
    assert strips.table.is_empty() and strips.table.schema == SCHEMA and not strips.files


@pytest.mark.parametrize(
    "content",
    [
        CSV,
        ("Strips for May\n\n" + CSV.upper().replace(",", ";")).replace("\n", "\r\n").encode("utf-16"),
        CSV.replace("2024-05-02", "02/05/2024").replace("2024-05-13", "13/05/2024").replace("0905", "905"),
        CSV.replace("2024-05-02", "45414").replace("2024-05-13", "13-May-24").replace("14:05", "2:05 PM"),
    ],
)
def test_csv_as_people_save_it(load, content):
    strips = load(content)
    assert strips.table.rows() == EXPECTED and not strips.warnings
    assert [path.name for path in strips.files] == ["strips.csv"]


def test_a_workbook_with_titles_notes_and_excel_values(load, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "strips.xlsx") as book:
        date, time = (book.add_format({"num_format": form}) for form in ("dd/mm/yyyy", "hh:mm"))
        book.add_worksheet("Notes").write(0, 0, "Kept by the tower")
        for name, row in zip(("Departures", "Arrivals"), EXPECTED, strict=True):
            sheet = book.add_worksheet(name)
            sheet.write(1, 1, name)
            sheet.write_row(3, 1, ["FLUG", "SQUAWK", "DATE", "TIME (UTC)", "TYPE", "FROM", "TO", "ROUTE"])
            sheet.write_row(4, 1, [row[0], int(row[1]), None, None, *row[5:]])
            sheet.write_datetime(4, 3, row[3], date)
            sheet.write(4, 4, row[4] / 86_400, time)
    strips = load(columns={"callsign": "Flug"})
    assert strips.table.rows() == EXPECTED
    assert len(strips.warnings) == 1 and "'Notes'" in strips.warnings[0]
    assert load(columns={"callsign": "Flug"}, sheet="arrivals").table.rows() == EXPECTED[1:]
    with pytest.raises(InputError, match="Did you mean 'Arrivals'"):
        load(sheet="Arivals")


def test_an_ambiguous_date_is_refused_until_the_key_settles_it(load):
    text = "callsign,date\nCAL123,01/02/2024\n"
    with pytest.raises(InputError, match=r"strips\.csv, line 2: '01/02/2024'.*date_order"):
        load(text)
    assert load(text, date_order="day-first").table["date"][0] == datetime.date(2024, 2, 1)
    assert load(text, date_order="month-first").table["date"][0] == datetime.date(2024, 1, 2)


def test_local_time_moves_the_date_too(load):
    table = load("callsign,time\nCAL123,2024-05-02 07:30\n", utc_offset="+08:00").table
    assert table.select("date", "time_of_day").row(0) == (datetime.date(2024, 5, 1), 84_600)


def test_bad_rows_are_reported(load):
    strips = load(CSV + "CAL7,1234,soon,,A333,,,\nCAL8,1298,,,A333,,,\n,,,,A333,,,\nCAL9,1\n")
    assert strips.table.select("callsign", "code").rows()[2:] == [("CAL8", None)]
    assert "line 4: 'soon' is not a date" in strips.warnings[0] and "3 more" in strips.warnings[0]


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        (None, {}, "no file matches"),
        ("type,origin\nB738,RCTP\n", {}, "callsign, code or address"),
        (CSV, {"columns": {"route": "Rute"}}, "Did you mean 'Route'"),
        (b"PK\x03\x04 not a workbook", {}, "cannot be opened"),
    ],
)
def test_refusals_name_the_key(load, content, keys, message):
    with pytest.raises(InputError, match=rf"^traffic\.strips\[1\]: .*{message}"):
        load(content, **keys)


@pytest.mark.parametrize("rounds", quick_only([25, 100], 25))
def test_only_input_errors_come_from_mangled_strips(load, rounds):
    chance, kept = random.Random(6), 0
    for _ in range(rounds):
        at = chance.randrange(len(CSV))
        text = CSV[:at] + chance.choice(['"', ",", "\n", ":", "/", "9999", "\0", "é"]) + CSV[at + 1 :]
        try:
            kept += load(text).table.height
        except InputError as error:
            assert "strips.csv" in str(error)
    assert kept > rounds
