import pytest

from pansops.errors import InputError
from pansops.tabular.formats import refuse_other_formats
from pansops.tabular.headings import Heading
from pansops.tabular.numbers import AmbiguityError, LengthColumn, parse_number
from pansops.tabular.table import parse_table
from pansops.tabular.text import decode, read_bytes


def rows(text):
    table = parse_table(text, "t.csv", lambda headings: sum(h.key in ("a", "b", "c") for h in headings))
    return [(row.line, "fault" if row.fault else row.cells) for row in table.rows]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode(tmp_path, codec, mark, newline):
    (path := tmp_path / "t").write_bytes(f"{mark}Zürich 47°{newline}塔,12{newline}".encode(codec))
    assert decode(read_bytes(path, "t"), "t").text == "Zürich 47°\n塔,12\n"


def test_a_code_page_is_assumed_with_a_warning_or_given():
    assumed = decode(b"Z\xfcrich 47\xb0", "t")
    assert assumed.text == "Zürich 47°"
    assert "encoding" in assumed.warning
    given = decode("Łódź".encode("cp1250"), "t", "cp1250")
    assert (given.text, given.warning) == ("Łódź", None)
    assert decode("Orléans Nîmes ".encode() + b"47\xb0", "t").text == "Orléans Nîmes 47°"


@pytest.mark.parametrize(
    ("data", "encoding", "cause"),
    [
        (b"a\nb\x00c and more text", None, "line 2"),
        (b"\xff\xfea\x00b", None, "not utf-16"),
        (b"\xfc", "ascii", "not ascii"),
        (b"a", "klingon", "not a text encoding"),
        (b"a", "hex", "not a text encoding"),
    ],
)
def test_unreadable_text(data, encoding, cause):
    with pytest.raises(InputError, match=cause):
        decode(data, "t", encoding)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match="gone cannot be read"):
        read_bytes(tmp_path / "x", "gone")


@pytest.mark.parametrize(
    ("name", "data", "kind"),
    [
        ("a.XLSX", b"PK\x03\x04", "Excel"),
        ("a.csv", b"PK\x03\x04", "workbook"),
        ("a.txt", b"<?xml", "AIXM"),
        ("a.shp", b"", "shapefile"),
    ],
)
def test_other_formats_are_named(name, data, kind):
    with pytest.raises(InputError, match=kind):
        refuse_other_formats(data, name)


@pytest.mark.parametrize("text", ["Top (ft)", "TOP_FT", "topFt", " top [feet] ", "Top\n(')"])
def test_unit_in_a_heading(text):
    heading = Heading.parse(0, text)
    assert (heading.key, heading.units) == ("top", {"ft"})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a\tb\tc\n1\t 2 \t3", [(2, ["1", "2", "3"])]),
        ("sep=:\na:b:c\n1:2:3", [(3, ["1", "2", "3"])]),
        ("Survey, 2024\n\nA;B;C\n;;\n1,5;2;3\n\n", [(5, ["1,5", "2", "3"])]),
        ('a,b,c\n1,2,"x\ny"\n4,5,6', [(2, ["1", "2", "x\ny"]), (4, ["4", "5", "6"])]),
        ("a,b,c\n1,2,3\na,b,c\n4,5,6", [(2, ["1", "2", "3"]), (4, ["4", "5", "6"])]),
        ("a,b,c,,\n1,2,3,,\n1,2,3,4,", [(2, ["1", "2", "3"]), (3, "fault")]),
        ("a,b,c\nx,2.5,3,\n", [(2, ["x", "2.5", "3"])]),
        ("a,b,c\nx,1,234,\n", [(2, "fault")]),
        ("a,b,c\n1,2\n1,2,3,4", [(2, "fault"), (3, "fault")]),
        ("1,2,3\na,b,c\n4,5,6", [(1, "fault"), (3, ["4", "5", "6"])]),
        ('a,b,c\n1,2,"x\n4,5,6', [(2, "fault"), (3, ["4", "5", "6"])]),
        ('a,b,c\n1,2,"x\n4,5,6"\n', [(2, "fault"), (3, ["4", "5", '6"'])]),
    ],
)
def test_rows_and_their_lines(text, expected):
    assert rows(text) == expected


@pytest.mark.parametrize(
    ("text", "decimal", "value"),
    [
        ("12,5", None, 12.5),
        ("0,125", None, 0.125),
        ("1,234.5", None, 1234.5),
        ("1.234,5", None, 1234.5),
        ("1 234", None, 1234),
        ("1'234.5", None, 1234.5),
        ("1.5e+02", None, 150),
        ("1,234", ".", 1234),
        ("1,234", ",", 1.234),
        ("1.234", ",", 1234),
    ],
)
def test_numbers(text, decimal, value):
    assert parse_number(text, decimal) == value


@pytest.mark.parametrize("text", ["nan", "inf", "1_000", "12 34", "1.2.3", "12¹", "100-120", "30 m AGL", ""])
def test_not_lengths(text):
    with pytest.raises(InputError):
        LengthColumn("m", None, "unit").metres(text)


def test_units_of_a_column():
    assert LengthColumn(None, "m", "unit").metres("1000 FT AMSL") == pytest.approx(304.8)
    assert LengthColumn(None, None, "unit").metres("1000", "Feet") == pytest.approx(304.8)
    with pytest.raises(AmbiguityError, match='unit = "m"'):
        LengthColumn(None, None, "unit").metres("1000")
    with pytest.raises(InputError, match="both m and FT"):
        LengthColumn("m", None, "unit").metres("1000 FT")
