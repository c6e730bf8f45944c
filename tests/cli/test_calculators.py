import csv
import subprocess
import sys

import pytest
from building import DATA

from pansops.cli import main

HAYWARD = "000417080BDC00000138321710EC2810691298CB5413E45A01AD07FD5E0136016B99C8FA40227B2E"
SEA_LEVEL = "--threshold-elevation 0ft --fap-altitude 2000ft"
VEB = "veb --threshold-elevation 100m --fap-altitude 700m --minimum-temperature -5.65C"


@pytest.fixture
def calc(monkeypatch, capsys):
    def calc(line, form="--csv"):
        monkeypatch.setattr(sys, "argv", ["pansops", "calc", *line.split(), *form.split()])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, "".join(capsys.readouterr())

    return calc


@pytest.mark.parametrize(
    ("line", "figures"),
    [
        ("tas --ias 140kt --altitude 6000ft", "157.23,1.1231"),
        ("tas --table", "6000,1.1231"),
        # 171233 × √288 / 288^2.628.
        ("tas --ias 100kt --altitude 0ft --isa-deviation 0C", "100.00,1.0000"),
        ("turn --ias 140kt --altitude 6000ft", "157.23,25,3.00,0.83,59.0,0.49"),
        ("turn --table --bank 15deg", "340.00,15,0.86,6.29"),
        ("msd --fly-over --course-change 80deg --tas 300kt", "fly-over,300.00,25,9.69"),
        ("width --navigation rnp1", "RNP 1,en-route,1.00,0.80,3.50"),
        ("width --category H", "RNP 0.3,within 15 NM,0.30,0.24,0.80"),
        ("oas", "Y,0.023948,0.210054,-21.51,published\n"),
        ("oas", "E,-900.0,205.0,0"),
        ("oas --line catii --autopilot", "W*,0.042000,0.000000,-12.39,interpolated"),
        ("oas --category C", "X,0.027681,0.182500,-18.18,published and corrected"),
        ("oas --semi-span 32.5m --wheel-height 7m", "X,0.027681,0.182500,-18.18"),
        ("oas --line lpv", "W′,0.039290,0.000000,-38.75"),
        ("oas --line lpv", "C,986.4,"),
        (f"temperature {SEA_LEVEL} --temperature -20C", "74.56,244.6,2.63,-32.7,"),
        (
            "temperature --threshold-elevation 1200ft --aerodrome-elevation 1250ft --fap-altitude 4500ft "
            "--rnp-ar --category C",
            "-34.6,96.3",
        ),
        (VEB, "moc,73.90,112.43"),
        (f"{VEB} --rf-bank 30deg", "bg,20.00,20.00"),
        (f"{VEB} --temperature-term linear", "isad,-5.61,-45.16"),
        (f"fas {HAYWARD}", "runway,28L"),
        (f"fas {bytes.fromhex(HAYWARD).hex(' ')}", "crc,40227B2E"),
    ],
)
def test_calculators(calc, line, figures):
    status, printed = calc(line)
    assert (status, figures in printed) == (0, True), printed


@pytest.mark.parametrize(
    ("line", "table", "rows_with", "last_place"),
    [
        ("temperature --threshold-elevation 3000ft", "temperature-correction.csv", ["3000"], 1),
        ("msd --bank 15deg", "msd.csv", ["fly-by", "15"], 0.1),
        ("msd --bank 15deg --fly-over", "msd.csv", ["fly-over", "15"], 0.1),
    ],
)
def test_a_table_is_the_published_one(calc, line, table, rows_with, last_place):
    _, *rows = csv.reader(calc(f"{line} --table")[1].splitlines())
    published = [
        row[-3:] for row in csv.reader((DATA / table).read_text().splitlines()) if row[:-3] == rows_with
    ]
    printed, published = (
        {(down, across): float(cell) for down, across, cell in each} for each in (rows, published)
    )
    # A cell on a rounding boundary may fall either way.
    assert printed == pytest.approx(published, abs=1.01 * last_place)


def test_a_table_is_a_grid_on_the_terminal(calc):
    caption, header, _, first, *others = calc("msd --bank 15deg --table", "")[1].splitlines()
    assert caption == "MSD in NM at a fly-by waypoint with 15° of bank, by TAS in kt"
    assert (header.split()[:3], first.split()[:3]) == (
        ["course_change_deg", "130", "140"],
        ["50", "0.6", "0.7"],
    )
    assert len(others) == 14


def test_the_holding_calculator_gives_the_worked_figures(calc):
    rows = csv.DictReader(calc("holding --ias 220kt --altitude 10000ft")[1].splitlines())
    table = {row["figure"]: float(row["value"]) for row in rows}
    worked = {"V": 263.07, "R": 1.936, "r": 2.163, "L": 4.384, "ab": 0.365, "ac": 0.804, "g-i1": 4.019}
    worked |= {"g-i2": 5.919, "W1": 2.959, "W2": 3.219, "Wn3": 4.689, "XE": 13.282, "YE": 6.940}
    # 67 kt of wind for 11 s and 45° or 180° of turn, and for 5 s and 180° or 270°.
    worked |= {"Wd": 0.637, "Wg": 1.935, "Wh": 1.824, "Wp": 2.689}
    # Both sides are rounded to the last place.
    assert {name: table[name] for name in worked} == pytest.approx(worked, abs=0.0011)


def test_a_minimum_temperature_above_isa_earns_no_credit(calc):
    warm, standard = (calc(f"veb {SEA_LEVEL} --minimum-temperature {c}C") for c in (25, 15))
    assert warm == standard and "isad,0.00,0.00" in warm[1]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("tas --ias 140 --altitude 6000ft", "no unit"),
        ("turn", "either --tas"),
        ("msd --tas 200kt", "--course-change"),
        ("width --navigation X", "--navigation"),
        ("holding", "--altitude"),
        ("holding --altitude 9000", "no unit"),
        ("holding --altitude 9000ft --category H --wind 250kt", "too strong"),
        ("oas --glide-path 2deg", "--glide-path"),
        ("oas --climb-gradient 6%", "--climb-gradient"),
        ("oas --line CATIII", "--line"),
        ("oas --line CATII --glide-path 4deg", "Cat II"),
        ("temperature", "--threshold-elevation"),
        ("temperature --threshold-elevation 3000ft --fap-altitude 2000ft", "not its height"),
        (f"temperature {SEA_LEVEL} --rnp-ar", "--category"),
        (f"veb {SEA_LEVEL}", "--minimum-temperature"),
        (f"{VEB} --rnp 0.05NM", "--rnp"),
        (f"fas {HAYWARD[:-1]}", "has 79"),
        (f"fas {HAYWARD[:-1]}F", "corrupt"),
        (f"fas O{HAYWARD[1:]}", "'O'"),
    ],
)
def test_bad_input_is_refused(calc, line, message):
    status, printed = calc(line)
    assert (status, printed[:6], message in printed) == (2, "error:", True), printed


@pytest.mark.parametrize(
    "line",
    [
        "tas --table --ias 200kt",
        "turn --tas 200kt --isa-deviation 30C",
        "turn --tas 200kt --wind 30kt --altitude 3000ft",
        "turn --table --tas 200kt",
        "msd --table --course-change 90deg",
        "msd --tas 200kt --course-change 90deg --altitude 3000ft",
        "width --navigation RNAV1 --altitude 3000ft",
        "width --navigation RNAV1 --two-stations",
        "width --dme --altitude 3000ft --rnp 0.5NM",
        "oas --line LPV --autopilot",
        "holding --altitude 9000ft --distance 4NM --time 1min",
        "holding --altitude 9000ft --ias 200kt --turbulence",
        f"temperature {SEA_LEVEL} --category C",
        "temperature --threshold-elevation 0ft --table --vpa 3.2deg",
    ],
)
def test_no_option_is_ignored_in_silence(calc, line):
    status, printed = calc(line)
    flag = [word for word in line.split() if word.startswith("--")][-1]
    assert (status, printed.startswith(f"error: {flag} has no effect")) == (2, True), printed


def test_the_calculators_load_no_heavy_library():
    code = "import sys, pansops.cli; print(*{'numpy', 'pydantic', 'pyproj', 'shapely'} & set(sys.modules))"
    assert not subprocess.run([sys.executable, "-c", code], check=True, capture_output=True).stdout.strip()
