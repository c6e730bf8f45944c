import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from pansops.assessment.risk.collision import Aircraft, Walls, estimate, lowest_och
from pansops.assessment.risk.distributions import Distributions
from pansops.assessment.risk.tables import read_distributions
from pansops.errors import InputError

# The aircraft and ILS of the published OAS, with the height loss of category C.
AIRCRAFT = Aircraft(math.radians(3), 15, 30, 6, 46, -900, 0.025, 3000)
TAN = math.tan(math.radians(3))
WIDE = 1e6
PAGE = Path(__file__).parents[2] / "docs/collision-risk.md"
OAS = {
    "W": (0.0285, 0, -8.01),
    "X": (0.027681, 0.1825, -16.72),
    "Y": (0.023948, 0.210054, -21.51),
    "Z": (-0.025, 0, -22.5),
}
# Double exponential, with scales of 20 m across and 5 m down, at every range.
LAPLACE = Distributions(
    "test", lambda rarity, _: 20 * rarity, lambda rarity, _: 5 * rarity, lambda rarity, _: 0 * rarity
)
TABLE = """axis,range (m),deviation (m),probability
lateral,1000,50,1e-2
lateral,1000,100,1e-4
lateral,5000,150,1e-2
lateral,5000,300,1e-4
vertical,1000,10,1e-2
vertical,1000,20,1e-4
vertical,5000,30,1e-2
vertical,5000,60,1e-4
"""


def walls(*rows):
    """Each row is x, left, right and height."""
    return Walls(*np.array(rows, dtype=float).reshape(-1, 4).T)


def risk(row, och_m=46, distributions=None, aircraft=AIRCRAFT):
    return estimate(walls(row), aircraft, och_m, distributions).total


def under_wheels(x_m, gap_m):
    return 15 + x_m * TAN - 6 - gap_m


def near(expected, rel=1e-6):
    # The default absolute tolerance would pass any tiny risk.
    return pytest.approx(expected, rel=rel, abs=0)


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "t.csv").write_text(text, encoding=encoding)
    return read_distributions(tmp_path / "t.csv", "t.csv")


def random_rows(random, count):
    x, y = random.uniform(-4000, 5000, count), random.normal(0, 250, count)
    width = random.choice([0, 40, 600], count)
    return np.column_stack([x, y + width, y, random.uniform(-5, 40, count) + 0.03 * np.abs(x)])


@pytest.mark.parametrize(
    ("left", "right", "share"),
    [
        (0, 0, 1 - math.exp(-1.5)),
        (100, 100, (math.exp(-3.5) - math.exp(-6.5)) / 2),
        (-900, -900, (math.exp(-43.5) - math.exp(-46.5)) / 2),
        (70, -10, 1 - math.exp(-5) / 2 - math.exp(-2) / 2),
    ],
)
def test_an_approach_obstacle_has_the_closed_form_risk(left, right, share):
    row = (3000, left, right, under_wheels(3000, 40))
    assert risk(row, distributions=LAPLACE) == near(share * math.exp(-8) / 2)


def test_most_aircraft_hit_a_wall_above_the_glide_path():
    row = (3000, WIDE, -WIDE, under_wheels(3000, -10))
    assert risk(row, distributions=LAPLACE) == near(1 - math.exp(-2) / 2)


def test_the_model_has_the_stated_standard_deviations():
    rarity = np.linspace(0, 40, 400_001)
    lateral, vertical = Distributions().lateral_for(3000), Distributions().vertical_for(math.radians(3))
    for range_m, *sigmas in (1200, 16.4, 5.8), (4200, 35.9, 13.6), (7800, 67.5, 27.4):
        for spread, sigma in zip((lateral, vertical), sigmas, strict=True):
            squares = spread(rarity, np.full_like(rarity, range_m)) ** 2
            assert math.sqrt(np.trapezoid(squares * np.exp(-rarity), rarity)) == near(sigma, 1e-4)


def test_a_nearer_localizer_spreads_the_approach():
    row = (4200, 400, 400, 230)
    risks = [risk(row, aircraft=replace(AIRCRAFT, localizer_m=each)) for each in (1000, 2000, 3000, 4500)]
    assert risks[0] == risks[1] > risks[2] > risks[3]


def test_half_the_height_loss_is_exceeded_as_rayleigh_gives():
    assert risk((-500, WIDE, -WIDE, 10), och_m=10 + 23) == near(1e-7**0.25)


@pytest.mark.parametrize(
    ("x_m", "height_m", "och_m"),
    [
        (500, 20, 66),
        (0, 100, 46 + (100 * 40 + 900) / (40 + 19.081137)),
        (-3000, 100, 46 + (100 * 40 - 2100) / (40 + 19.081137)),
        (-3000, 40, 46),
    ],
)
def test_a_wall_across_the_whole_track_needs_the_och_of_the_criteria(x_m, height_m, och_m):
    assert och_m - 1e-6 <= lowest_och(walls((x_m, WIDE, -WIDE, height_m)), AIRCRAFT) <= och_m + 0.01


def test_no_och_clears_a_mountain_and_an_empty_approach_needs_only_the_height_loss():
    assert lowest_och(walls((3000, 500, -500, 900)), AIRCRAFT) is None
    assert lowest_och(walls(), AIRCRAFT) == 46
    empty = estimate(walls(), AIRCRAFT, 60)
    assert (empty.total, len(empty.each), len(empty.shadowed)) == (0, 0, 0)


def test_shadowing_matches_simulated_aircraft():
    rows = [
        (2000, 60, 40, 108),
        (3000, 10, 10, 158),
        (2500, 20, -80, 130),
        (1500, -45, -45, 90),
        (1200, 0, 0, 60),
    ]
    random, count = np.random.default_rng(1), 400_000
    y, sag = random.laplace(0, 20, count), random.laplace(0, 5, count)
    flying, first_hits = np.ones(count, bool), {}
    for row in sorted(rows, reverse=True):
        x, left, right, height = row
        hit = flying & (y - 30 < left) & (y + 30 > right) & (under_wheels(x, sag) < height)
        first_hits[row] = hit.mean()
        flying &= ~hit
    found = estimate(walls(*rows), AIRCRAFT, 46, LAPLACE)
    assert found.shadowed == pytest.approx([first_hits[row] for row in rows], abs=1.2e-3)
    assert found.total == pytest.approx(1 - flying.mean(), abs=2e-3)
    assert found.total < 0.8 * found.each.sum()


@pytest.mark.parametrize("seed", range(8))
def test_what_always_holds(seed, tmp_path):
    random = np.random.default_rng(seed)
    rows = random_rows(random, 12)
    model = read(tmp_path, TABLE) if seed % 2 else None

    def total(rows, och_m=70):
        return estimate(walls(*rows), AIRCRAFT, och_m, model).total

    found = estimate(walls(*rows), AIRCRAFT, 70, model)
    more, less = found.total * (1 + 1e-9), found.total * (1 - 1e-9)
    assert found.shadowed.sum() == near(found.total)
    assert np.all((found.shadowed >= 0) & (found.shadowed <= found.each * (1 + 1e-9)))
    assert found.each.max() <= more and found.each.sum() >= less
    assert found.each[0] == near(total(rows[:1]))
    assert total([*rows, *rows]) == near(found.total)
    assert total(rows[::-1]) == near(found.total)
    assert total(rows[:, [0, 2, 1, 3]] * [1, -1, -1, 1]) == near(found.total)
    assert total([*rows, *random_rows(random, 1)]) >= less
    raised = rows.copy()
    raised[:, 3] += random.uniform(0, 30, len(rows))
    assert total(raised) >= less
    assert np.all(estimate(walls(*raised), AIRCRAFT, 70, model).each >= found.each * (1 - 1e-9))
    assert np.all(np.diff([total(rows, och_m) for och_m in (46, 60, 90, 150, 300)]) <= 0)
    och_m = lowest_och(walls(*rows), AIRCRAFT, distributions=model)
    assert total(rows, och_m) <= 1e-7 < total(rows, och_m - 0.01)


def contour_above_oas():
    """For each surface, how far above it a spike must stand to carry 1e-7, on a grid of points."""
    grid = np.meshgrid(np.arange(-12_800.0, 10_801, 400), np.arange(0.0, 3001, 40))
    x, y = (axis.ravel() for axis in grid)
    planes = np.array([a * x + b * y + c for a, b, c in OAS.values()])
    inside = (planes.max(0) > 0) & (planes.max(0) <= 300)
    x, y, z, surface = x[inside], y[inside], planes.max(0)[inside], planes.argmax(0)[inside]
    above, step = np.zeros(len(x)), 128.0
    for _ in range(10):
        step /= 2
        above += np.where(estimate(Walls(x, y, y, z + above), AIRCRAFT, 46).each > 1e-7, -step, step)
    return {name: above[surface == index] for index, name in enumerate(OAS)}


def test_the_contour_lies_as_near_the_published_oas_as_the_docs_say():
    page = PAGE.read_text(encoding="utf-8")
    for name, above in contour_above_oas().items():
        row = next(line for line in page.splitlines() if line.startswith(f"| {name} |"))
        documented = [float(cell) for cell in row.replace("−", "-").split("|")[2:5]]
        assert np.percentile(above, [0, 50, 100]) == pytest.approx(documented, abs=1)
        assert above.min() > -35 and above.max() < 60


def test_walls_and_aircraft_that_make_no_sense_are_refused():
    for row in (0, -1, 1, 5), (0, 0, 0, math.nan):
        with pytest.raises(ValueError, match="finite values, with left_m at least right_m"):
            walls(row)
    with pytest.raises(ValueError, match="one length"):
        Walls(np.zeros(2), np.zeros(2), np.zeros(2), np.zeros(1))
    with pytest.raises(ValueError, match="negative Z origin"):
        replace(AIRCRAFT, z_origin_m=900)


def test_every_description_says_that_it_is_not_the_crm(tmp_path):
    assert "not the ICAO" in Distributions().description
    assert all(words in read(tmp_path, TABLE).description for words in ("not the ICAO", "t.csv"))


@pytest.mark.parametrize(
    ("x_m", "gap_m", "expected"),
    [
        (1000, 20, 1e-4),
        (1000, 15, 1e-3),
        (1000, 5, math.sqrt(0.5 * 1e-2)),
        (3000, 40, 1e-4),
        # Doubling the deviation costs two decades, as in the last two rows; an exponential would cost four.
        (1000, 40, 1e-6),
        (800, 20, 1e-4),
        (10_000, 120, 1e-4),
    ],
)
def test_tables_are_interpolated_and_extended(tmp_path, x_m, gap_m, expected):
    row = (x_m, WIDE, -WIDE, under_wheels(x_m, gap_m))
    assert risk(row, och_m=0, distributions=read(tmp_path, TABLE)) == near(expected)


def test_a_drift_table_widens_the_missed_approach(tmp_path):
    model = read(tmp_path, TABLE + "drift,1000,100,1e-2\ndrift,1000,200,1e-4\n")
    # The climb that meets this top starts where the glide path is 15 m high: over the threshold.
    height_m = (15 * (40 + 1 / TAN) + 2000 - 900) / 40
    row = (-2000, WIDE, 30 + 100 + 2 * 200, height_m)
    assert risk(row, och_m=0, distributions=model) == near(1e-4, 1e-3)


def test_a_spreadsheet_in_other_units_reads_the_same(tmp_path):
    lines = ["Our tables", "Probability;Axis;Range [km];Deviation_ft"]
    for line in reversed(TABLE.splitlines()[1:]):
        axis, range_m, deviation_m, probability = line.split(",")
        lines.append(
            f"{float(probability):.2E};{axis.title()};{int(range_m) / 1000};{int(deviation_m) / 0.3048}"
        )
    other = read(tmp_path, "\n".join(lines).replace(".", ","), "utf-16")
    row = (2000, 120, 120, 90)
    assert risk(row, distributions=other) == near(risk(row, distributions=read(tmp_path, TABLE)))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("100,1e-4", "100,0.02", "line 3: the probability 0.02 is not under the 0.01 on line 2"),
        ("100,1e-4", "50,1e-4", "line 2: lateral at 1000 m has the same deviation on line 3"),
        ("100,1e-4", "100,0", "line 3: the probability '0' is out of range"),
        ("50,1e-2", "0,1", "line 2: the probability '1' is out of range"),
        ("50,1e-2", "50,0.5", "line 2: the probability '0.5' is out of range"),
        ("100,1e-4", "-100,1e-4", "line 3: the deviation '-100' is out of range"),
        ("100,1e-4", "100,", "line 3: the probability is missing"),
        ("100,1e-4", "100,nan", "line 3: 'nan' is not a number"),
        ("100,1e-4", "100", "line 3: the header has 4 cells"),
        ("1000,100", '"1,000",100', "line 3: the mark in the range '1,000' could be"),
        ("lateral,1000,100,1e-4\n", "", "line 2: lateral at 1000 m has too few rows"),
        ("lateral,1000,50", "laterl,1000,50", "line 2: 'laterl' is not an axis. Did you mean 'lateral'"),
        ("lateral,1000,50", "drift,0,50", "line 2: the range of a drift row is 0"),
        ("vertical", "drift", "line 1: .* no rows for the vertical axis"),
        ("lateral,5000", "lateral,1000", "line 1: .* only one range for the lateral axis"),
        ("range (m)", "range", "line 1: 'range' needs one unit"),
        ("range (m)", "distance (m)", "line 1: there is no range column"),
        ("probability", "probability (%)", "line 1: probability is in per cent"),
        (TABLE, "", "line 1: there is no header"),
    ],
)
def test_a_bad_table_is_refused_at_its_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=rf"^t\.csv, {message}"):
        read(tmp_path, TABLE.replace(old, new))


def test_the_table_in_the_docs_is_read(tmp_path):
    page = PAGE.read_text(encoding="utf-8")
    model = read(tmp_path, page.split("```csv\n")[1].split("```")[0])
    assert risk((1200, WIDE, -WIDE, under_wheels(1200, 48)), 0, model) == near(1e-7)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"^t\.csv cannot be read"):
        read_distributions(tmp_path / "t.csv", "t.csv")
