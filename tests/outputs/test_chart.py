"""The draft charts, read back from their PDF and SVG."""

import io
import math
import re
import tomllib
from dataclasses import replace
from functools import cache
from xml.etree import ElementTree

import matplotlib
import pytest
import shapely
from building import FAF, IF, Sketch, Terminal, departure, heading
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from pypdf import PdfReader
from random_designs import random_sketch
from random_terminal import random_terminal
from shapely import affinity

import pansops
from pansops.report.chart import charts, phrases
from pansops.report.chart.fonts import Fonts
from pansops.report.chart.page import page
from pansops.report.chart.style import load_style
from pansops.report.chart.subject import Row, subjects
from pansops.report.chart.svg import svg
from pansops.resources import SAMPLES

SVG = "{http://www.w3.org/2000/svg}"
SAMPLE = SAMPLES / "harrowmere"


@cache
def sample():
    """Every charted procedure of the sample, with one category and no terrain, which is quick to assess."""
    document = tomllib.loads((SAMPLE / "design.toml").read_text("utf-8"))
    document = {key: document[key] for key in ("aerodrome", "runways", "navaids", "fixes", "procedures")}
    document["obstacles"] = [{"file": SAMPLE / "obstacles.csv"}]
    del document["procedures"]["star"]
    for procedure in document["procedures"].values():
        for key in ("climb_gradients", "collision_risk"):
            procedure.pop(key, None)
        if "categories" in procedure:
            procedure["categories"] = procedure["categories"][-1:]
    return pansops.assess(pansops.Design(**document))


@cache
def plain():
    return Sketch(categories="A", aerodrome={"variation": "4 W"}, obstacles=[(-2, 120)]).result()


def changed(result, **keys):
    return replace(result, procedures={"test": replace(result.procedures["test"], **keys)})


def named(name):
    design = plain().design
    return replace(plain(), design=design.replace(aerodrome=design.aerodrome.replace(name=name)))


def styled(folder, text):
    (folder / "chart").mkdir(exist_ok=True)
    (folder / "chart" / "style.toml").write_text(text, "utf-8")
    return folder


def sheet_of(result, name="test"):
    style, folder = load_style(None)
    return page(next(each for each in subjects(result) if each.id == name), style, Fonts(style.fonts, folder))


def texts(content):
    return [each.text for each in ElementTree.fromstring(content).iter(f"{SVG}text")]


def written(result, name="test"):
    return texts(svg(sheet_of(result, name), ""))


def row(lines, name, count):
    return lines[lines.index(name) + 1 :][:count]


def pdf_text(content):
    return PdfReader(io.BytesIO(content)).pages[0].extract_text()


@cache
def ink(text, bold):
    """Width, height and descent in ems, as matplotlib sets the glyphs."""
    font = FontProperties(family="DejaVu Sans", weight="bold" if bold else "normal", size=100)
    return [each / 100 for each in text_to_path.get_text_width_height_descent(text, font, False)]


def extent(element):
    x, y, size = (float(element.get(key)) for key in ("x", "y", "font-size"))
    width, height, descent = (size * each for each in ink(element.text, element.get("font-weight") == "bold"))
    turn = re.match(r"rotate\((\S+)", element.get("transform", "rotate(0"))
    box = shapely.box(x, y + descent - height, x + width, y + descent)
    return affinity.rotate(box, float(turn[1]), origin=(x, y))


def collisions(sheet):
    root = ElementTree.fromstring(svg(sheet, ""))
    elements = list(root.iter(f"{SVG}text"))
    boxes, names = [extent(each) for each in elements], [each.text for each in elements]
    tree = shapely.STRtree(boxes)
    found = [(names[a], names[b]) for a, b in tree.query(boxes, "intersects").T if a < b]
    symbols = [shapely.box(each.left, each.top, each.right, each.bottom) for each in sheet.symbols]
    found += [(names[n], "a symbol") for n in tree.query(symbols, "intersects")[1]]
    # Frames and table rules are the unfilled lines of these widths.
    lines = [
        [tuple(map(float, pair.split(","))) for pair in each.get("d")[1:].split()]
        for each in root.iter(f"{SVG}path")
        if each.get("fill") == "none" and each.get("stroke-width") in ("0.70", "0.25")
    ]
    frames = [
        shapely.LineString(each) for each in lines if each[0][0] == each[1][0] or each[0][1] == each[1][1]
    ]
    frames = [each for each in frames if each.length > 60 or each.coords[0][0] == each.coords[1][0]]
    found += [(names[n], "a frame") for n in tree.query(frames, "intersects")[1]]
    body = shapely.box(28, 28, 567.5, 814)
    found += [(name, "the margin") for name, box in zip(names, boxes, strict=True) if not body.contains(box)]
    assert len(boxes) > 40 and symbols and len(frames) > 5
    return found + [(each, "left out") for each in sheet.left_out]


def test_no_label_collides_on_the_samples_charts():
    charted = [each.id for each in subjects(sample())]
    assert len(charted) == 10
    assert {name: collisions(sheet_of(sample(), name)) for name in charted} == {name: [] for name in charted}


@pytest.mark.parametrize(("seed", "vertical"), [(2, False), (3, True)])
def test_no_label_collides_on_a_random_approach(seed, vertical):
    assert collisions(sheet_of(random_sketch(seed, vertical).result())) == []


@pytest.mark.parametrize("kind", ["no_faf", "omnidirectional"])
def test_no_label_collides_on_other_random_procedures(kind):
    assert collisions(sheet_of(random_terminal(kind, 1).result())) == []


def test_many_transitions_with_long_names_do_not_collide():
    fixes = {f"A VERY LONG NAME FOR FIX {n}": -11 + 7 * heading(100 + 20 * n) for n in range(9)}
    legs = {name: [{"fix": name, "role": "IAF", "altitude": "4000 ft"}, {"fix": "IF"}] for name in fixes}
    procedure = {"transitions": legs, "name": "RNP RWY 09 " * 20}
    sheet = sheet_of(
        Sketch(fixes, categories="A", procedure=procedure, aerodrome={"name": "W" * 300}).result()
    )
    assert collisions(sheet) == []
    assert texts(svg(sheet, "")).count("IAF") == 9


def test_a_flood_of_notes_is_cut_short_and_says_so():
    sheet = sheet_of(changed(plain(), notes=tuple(f"Publish: note {n}." for n in range(100))))
    assert collisions(sheet) == []
    lines = texts(svg(sheet, ""))
    shown = sum(". Note " in each for each in lines)
    assert f"{100 - shown} more notes are in the report." in lines


def test_other_readers_find_an_a4_page_with_the_minimum_and_the_notice():
    files, minimum = charts(plain()), plain().procedures["test"].minima[0]
    assert list(files) == ["chart-test.pdf", "chart-test.svg"]
    (sheet,) = PdfReader(io.BytesIO(files["chart-test.pdf"]), strict=True).pages
    assert [round(each / 72 * 25.4) for each in sheet.mediabox[2:]] == [210, 297]
    for text in (sheet.extract_text(), "\n".join(texts(files["chart-test.svg"]))):
        assert text.count("DRAFT – not for navigation") == text.count("not approved software") == 1
        assert f"{minimum.oca_ft} ({minimum.och_ft})" in text
        # Due east with 4° W; the obstacle's 120 m is 393.7 ft.
        assert all(each in text for each in ("094° (090.0°T)", "OB1", "394", "No terrain data"))


def test_the_same_bytes_whatever_the_users_matplotlib_settings():
    first = charts(plain())
    with matplotlib.rc_context({"pdf.compression": 0, "pdf.use14corefonts": True, "savefig.bbox": "tight"}):
        assert charts(plain()) == first


def test_the_tables_agree_with_working_by_hand():
    lines = written(sample(), "vor-09")
    # 2200 ft at 5.5 NM, down to 15 m above a threshold at 390 ft. The DME is 3300 m past the threshold.
    ft_per_nm = (2200 - 390 - 15 / 0.3048) / 5.5
    assert row(lines, "Ground speed, kt", 7)[3] == "120"
    assert row(lines, "FAF–MAPt 5.5 NM, min:s", 7)[3] == "2:45"
    assert row(lines, "Descent 5.3 %, ft/min", 7)[3] == f"{round(2 * ft_per_nm, -1):.0f}"
    assert row(lines, "DME HRM", 3) == ["7", "6", "5"]
    exact = [2200 - ft_per_nm * (5.5 + 3300 / 1852 - dme) for dme in (7, 6, 5)]
    assert row(lines, "Altitude, ft", 3) == [str(10 * math.ceil(each / 10)) for each in exact]


def test_no_altitude_by_distance_is_under_a_step_down_fix_that_is_still_ahead():
    """The steady descent, 320 ft a mile to 148 ft, is at 1109 ft at 3 NM. The fix at 2.9 NM is at 1200 ft."""
    step_down = {"fix": "SDF", "role": "SDF", "altitude": "1200 ft"}
    result = Sketch({"SDF": -2.9}, (IF, FAF, step_down), categories="A").result()
    assert result.passed
    lines = written(result)
    assert row(lines, "NM to the threshold", 4) == ["5", "4", "3", "2"]
    assert row(lines, "Altitude, ft", 3) == ["1750", "1430", "1200"]
    assert 780 <= int(row(lines, "Altitude, ft", 4)[3]) <= 790


def test_an_approach_lists_what_penetrates_its_visual_segment_surface():
    """At 0.6 NM the surface is (1111 m - 60 m) tan 1.9° = 35 m above the threshold, which is at 30 m."""
    words = "visual segment surface (LNAV) is penetrated by: OB1 230 ft"
    assert words in " ".join(written(Sketch(categories="A", obstacles=[(-0.6, 70)]).result()))
    assert "visual segment" not in " ".join(written(Sketch(categories="A", obstacles=[(-0.6, 60)]).result()))


def test_the_profile_gives_distances_between_fixes_not_round_the_turn():
    assert row(written(sample(), "rnp-09"), "12.0", 3) == ["5.5", "2.5", "0.0"]


def test_an_msa_sector_lies_opposite_its_bearings():
    """Inbound bearings from 110° to 290° are flown from the north."""
    result = sample()
    msa = result.procedures["msa"]
    sectors = tuple(replace(each, altitude_ft=7700 if each.from_deg == 110 else 8800) for each in msa.sectors)
    result = replace(result, procedures=result.procedures | {"msa": replace(msa, sectors=sectors)})
    down = {
        getattr(each, "text", ""): getattr(each, "at", 0j).imag for each in sheet_of(result, "sid-09").items
    }
    assert down["7700"] < down["8800"] - 15


@pytest.mark.parametrize(
    ("complete", "unmet", "valid"), [(True, (), True), (False, (), False), (True, ("a rule",), False)]
)
def test_a_minimum_that_does_not_hold_is_marked(complete, unmet, valid):
    minimum = replace(plain().procedures["test"].minima[0], unmet=unmet)
    sheet = sheet_of(changed(plain(), complete=complete, minima=(minimum,)))
    (cell,) = (each for each in sheet.items if getattr(each, "text", "").startswith(f"{minimum.oca_ft} ("))
    assert (cell.colour != sheet.style.colours.warning) == valid
    assert ("NOT VALID" not in " ".join(texts(svg(sheet, "")))) == valid


def test_the_missed_approach_in_words():
    subject = next(each for each in subjects(sample()) if each.id == "rnp-09")
    assert phrases.climb_out(subject) == (
        "Climb on course 093° to 2000 ft. Turn right direct to TARNE, at or above 4000 ft, MAX 200 kt IAS. "
        "Hold at TARNE at or above 4000 ft, inbound 330°, left turns, MAX 210 kt IAS."
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"path": "CF", "fix": "HN", "fly_over": True}, "Climb on course 100° to HN (fly-over)."),
        ({"path": "VA", "altitude": "900 ft"}, "Climb on heading 100° to 900 ft."),
        ({"path": "FA", "fix": "HN", "altitude": "900 ft"}, "Climb from HN on course 100° to 900 ft."),
        ({"path": "VI", "turn": "left"}, "Climb and turn left on heading 100° to intercept the next course."),
        ({"path": "VM"}, "Climb on heading 100° until instructed by ATC."),
        ({"path": "FM", "fix": "HN"}, "Climb from HN on course 100° until instructed by ATC."),
        (
            {"path": "HF", "fix": "HN", "altitude": "900 ft", "time": "90 s"},
            "Hold at HN for one circuit at or above 900 ft, inbound 100°, right turns, 1.5 min outbound.",
        ),
        (
            {"path": "AF", "fix": "HM09A", "centre": "HRM", "turn": "right", "course": None},
            "Climb and turn right on the 13.8 DME arc of HRM to HM09A.",
        ),
        (
            {"path": "RF", "fix": "HM27A", "centre": "HM27C", "turn": "left", "course": None},
            "Climb and turn left on the arc of radius 4.0 NM to HM27A.",
        ),
    ],
)
def test_each_path_terminator_in_words(keys, words):
    subject = next(each for each in subjects(sample()) if each.id == "sid-09")
    leg = pansops.Leg(**{"course": "100 M"} | keys)
    altitude = leg.altitude and leg.altitude.ft
    coding = replace(subject.rows[0].coding, path=leg.path, altitude_ft=altitude)
    subject.tables["legs"] = [Row("", coding, leg)]
    assert phrases.climb_out(subject) == words


def test_across_the_antimeridian_and_with_no_variation():
    sketch = departure([{"fix": "END"}], {"END": 20})
    sheet = sheet_of(replace(sketch, origin=(-17.0, 179.85)).result())
    lines = texts(svg(sheet, ""))
    assert {"179°55′E", "180°00′", "179°55′W", "not given"} <= set(lines)
    assert any(each.startswith("Climb") and "to END" in each for each in lines)
    assert collisions(sheet) == []


def test_a_departure_lists_its_close_in_obstacles():
    """A 25 m tree, 370 m past the DER, penetrates the surface but is too low to set the gradient."""
    result = departure([{"fix": "END"}], {"END": 12}, [(1.7, 55)], categories="A").result()
    assert "Close-in obstacles, which the gradient does not clear: OB1 181 ft" in " ".join(written(result))


def test_relief_is_tinted_where_the_ground_is_high():
    relief = plain().relief
    heights = relief.elevation_m.copy()
    heights[:], heights[: len(heights) // 3] = 10, 700
    sheet = sheet_of(replace(plain(), relief=replace(relief, make=lambda bounds: heights)))
    # 700 m is 2297 ft, in the fifth layer of 500 ft.
    assert row(texts(svg(sheet, "")), "Terrain, ft, from", 5) == ["0", "500", "1000", "1500", "2000"]
    layer = next(each for each in sheet.items if getattr(each, "fill", "") == sheet.style.colours.relief[4])
    assert layer.lines[0].imag.max() < min(each.top for each in sheet.symbols)


def test_users_text_stays_text():
    files = charts(named("<b>&$x^2$\x07"))
    assert "<b>&$x^2$  (ZZZZ)" in texts(files["chart-test.svg"])
    assert "<b>&$x^2$" in pdf_text(files["chart-test.pdf"])


def test_a_pdf_says_when_no_font_has_a_character(tmp_path):
    files = charts(named("松山"), styled(tmp_path, "fonts.fallback = []"))
    assert "松山 (ZZZZ)" in texts(files["chart-test.svg"])
    assert "No installed font has the characters" in pdf_text(files["chart-test.pdf"])


def test_a_pdf_uses_a_fallback_font(tmp_path):
    styled(tmp_path, 'fonts.fallback = ["Not Installed", "han.ttf"]')
    pen, names, font = TTGlyphPen(None), [".notdef", "uni677E", "uni5C71"], FontBuilder(1000)
    pen.moveTo((100, 0)), pen.lineTo((500, 800)), pen.lineTo((900, 0)), pen.closePath()
    font.setupGlyphOrder(names)
    font.setupCharacterMap({0x677E: names[1], 0x5C71: names[2]})
    font.setupGlyf(dict.fromkeys(names, pen.glyph()))
    font.setupHorizontalMetrics(dict.fromkeys(names, (1000, 100)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Han", "styleName": "Regular", "psName": "Han"})
    font.setupOS2(), font.setupPost(), font.save(tmp_path / "chart" / "han.ttf")
    text = pdf_text(charts(named("松山"), tmp_path)["chart-test.pdf"])
    assert "松山" in text and "No installed font" not in text


def test_file_names_are_safe_and_distinct():
    ids = ["../A b", "a-B", "松山"]
    design = plain().design
    design = design.replace(procedures=dict.fromkeys(ids, design.procedures["test"]))
    files = charts(replace(plain(), design=design, procedures=dict.fromkeys(ids, plain().procedures["test"])))
    stems = ["chart-a-b", "chart-a-b-2", "chart-procedure"]
    assert list(files) == [f"{stem}.{kind}" for stem in stems for kind in ("pdf", "svg")]


def test_other_procedures_have_no_chart():
    assert charts(Terminal(procedure={"type": "msa"}).result()) == {}


def test_a_template_changes_only_what_it_names(tmp_path):
    style = 'page = { width = "8.5 in", height = "11 in" }\ncolours.warning = "#123456"'
    files = charts(plain(), styled(tmp_path, style))
    assert list(PdfReader(io.BytesIO(files["chart-test.pdf"])).pages[0].mediabox[2:]) == [612, 792]
    assert b"#123456" in files["chart-test.svg"] and b"#c4160d" not in files["chart-test.svg"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('colours.ink = "black"', "colours.ink: 'black' is not a colour"),
        ("page.width = 210", 'page.width: 210 is not accepted. Give "180 mm" to'),
        ('page.widht = "210 mm"', "Did you mean 'width'"),
        ('fonts.bold = "No Such Font"', "fonts.bold: 'No Such Font' is not installed"),
        ("[page", "not valid TOML"),
    ],
)
def test_a_bad_template_is_refused_with_its_key(tmp_path, text, message):
    with pytest.raises(pansops.InputError, match=re.escape(message)):
        charts(plain(), styled(tmp_path, text))
