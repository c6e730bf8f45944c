import csv
import subprocess
import sys

import pytest
from building import DATA

from pansops.cli import main

HAYWARD = "000417080BDC00000138321710EC2810691298CB5413E45A01AD07FD5E0136016B99C8FA40227B2E"
SEA_LEVEL = "--threshold 0ft --fap 2000ft"
VEB = "veb --threshold 100m --fap 700m --temperature -5.65C"


@pytest.fixture
def calc(monkeypatch, capsys):
    def calc(line):
        monkeypatch.setattr(sys, "argv", ["pansops", "calc", *line.split(), "--csv"])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, "".join(capsys.readouterr())

    return calc


@pytest.mark.parametrize(
    ("line", "figures"),
    [
        ("oas", "Y,0.023948,0.210054,-21.51,published"),
        ("oas", "E,-900.0,205.0,0"),
        ("oas --kind iiap", "W*,0.042000,0.000000,-12.39,interpolated"),
        ("oas --category C", "X,0.027681,0.182500,-18.18"),
        ("oas --semi-span 32.5m --wheel-height 7m", "X,0.027681,0.182500,-18.18"),
        ("oas --kind apv", "W′,0.039290,0.000000,-38.75"),
        ("oas --kind apv", "C,986.4,"),
        (f"temperature {SEA_LEVEL} --temperature -20C", "74.56,244.6,2.63,-32.7,"),
        (
            "temperature --threshold 1200ft --aerodrome 1250ft --fap 4500ft --rnp-ar --category C",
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


def test_the_temperature_table_is_the_published_one(calc):
    rows = csv.DictReader(calc("temperature --threshold 3000ft --table")[1].splitlines())
    printed = {(row["temperature_c"], key[:-2]): int(row[key]) for row in rows for key in row if "ft" in key}
    with (DATA / "temperature-correction.csv").open() as table:
        published = {(c, ft): int(value) for at, c, ft, value in csv.reader(table) if at == "3000"}
    # A cell on a rounding boundary may fall either way.
    assert printed == pytest.approx(published, abs=1)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("oas --angle 2deg", "--angle"),
        ("oas --gradient 6%", "--gradient"),
        ("oas --kind III", "--kind"),
        ("oas --kind II --angle 4deg", "Cat II"),
        ("temperature", "--threshold"),
        ("temperature --threshold 3000ft --fap 2000ft", "not its height"),
        (f"temperature {SEA_LEVEL} --rnp-ar", "--category"),
        (f"veb {SEA_LEVEL}", "--temperature"),
        (f"{VEB} --rnp 0.05NM", "--rnp"),
        (f"fas {HAYWARD[:-1]}", "has 79"),
        (f"fas {HAYWARD[:-1]}F", "corrupt"),
        (f"fas O{HAYWARD[1:]}", "'O'"),
    ],
)
def test_bad_input_is_refused(calc, line, message):
    status, printed = calc(line)
    assert (status, printed[:6], message in printed) == (2, "error:", True), printed


def test_the_calculators_load_no_heavy_library():
    code = "import sys, pansops.cli; print(*{'numpy', 'pydantic', 'pyproj', 'shapely'} & set(sys.modules))"
    assert not subprocess.run([sys.executable, "-c", code], check=True, capture_output=True).stdout.strip()
