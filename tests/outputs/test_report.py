"""The report in a real browser."""

import hashlib
import os
import shutil

import pytest
from building import ROOT
from playwright.sync_api import sync_playwright

import pansops

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("CI"), reason="Chromium is not on the PATH"
)

MARKUP = '<b id="x">&amp;</b><script>alert(1)</script>'
SAMPLE = ROOT / "samples/harrowmere"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    design = pansops.load(SAMPLE / "design.toml")
    tall = pansops.Obstacle(
        id=MARKUP, description='"quoted"', position="44.9870, -27.4000", elevation="600 m"
    )
    procedure = design.procedures["rnp-09"].replace(
        minima=["LNAV"], categories=["A", "D"], criteria={"moc_final": "80 m"}
    )
    result = pansops.assess(
        design.replace(obstacles=[*design.obstacles, tall], procedures={"rnp-09": procedure})
    )
    folder = tmp_path_factory.mktemp("report")
    pansops.write(result, folder)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=CHROMIUM, args=["--disable-background-networking"]
        )
        yield result, browser, (folder / "report.html").as_uri()


@pytest.fixture
def page(report):
    _, browser, address = report
    page, trouble = browser.new_page(viewport={"width": 1200, "height": 900}), []
    page.on("pageerror", trouble.append)
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on(
        "request",
        lambda request: (
            request.url == address or request.url.startswith("data:") or trouble.append(request.url)
        ),
    )
    page.goto(address)
    yield page
    page.close()
    assert trouble == []


def test_it_opens_with_the_minima_and_the_failed_checks(page, report):
    procedure = report[0].procedures["rnp-09"]
    assert page.locator(".minima tbody tr").first.locator("strong").all_inner_texts() == [
        str(each.oca_ft) for each in procedure.minima
    ]
    failed = page.locator(".summary .failed").first
    assert procedure.failed_checks[0].rule in failed.inner_text()
    assert failed.bounding_box()["y"] < 700
    assert "80 m in place of 75 m" in page.inner_text(".summary")
    assert page.content().count(report[0].notice) == 1


def test_zoom_pan_and_layers(page):
    def view():
        return [float(each) for each in page.get_attribute(".map", "viewBox").split()]

    page.click("[aria-label='Zoom in']")
    assert view()[2] == 500
    box, left = page.locator(".map").bounding_box(), view()[0]
    page.mouse.move(box["x"] + 300, box["y"] + 20)
    page.mouse.down()
    page.mouse.move(box["x"] + 200, box["y"] + 20)
    page.mouse.up()
    assert view()[0] == pytest.approx(left + 100 * 500 / box["width"])
    page.click("text=Fit")
    assert view()[:3] == [0, 0, 1000]

    missed = page.locator("[data-layer=missed] .primary:visible")
    widest = missed.bounding_box()["width"]
    page.select_option("[data-category]", "A")
    assert missed.bounding_box()["width"] < widest
    page.uncheck("[data-switch=missed]")
    assert missed.count() == 0


def test_hover_shows_details_and_users_text_stays_text(page):
    page.locator(".map .penetrates use").hover()
    assert f'{MARKUP} · "quoted"' in page.inner_text("#tip")
    assert page.locator("#x").count() == 0


def test_the_table_sorts_and_filters(page):
    def column(number):
        return page.locator(f".sortable tbody tr:visible td:nth-child({number})").all_inner_texts()

    page.check("[data-all]")
    page.click(".sortable th:nth-child(5)")
    elevations = [float(each) for each in column(5)]
    assert len(elevations) > 25 and elevations == sorted(elevations)
    page.click(".sortable th:nth-child(5)")
    assert [float(each) for each in column(5)] == elevations[::-1]
    page.fill("[data-filter]", "spire")
    assert {each.split()[0] for each in column(1)} == {"HM002"}


def test_the_working_and_the_inputs(page, report):
    assert (
        f"{report[0].procedures['rnp-09'].minima[0].exact_oca_m:.2f} m"
        in page.locator(".card").first.inner_text()
    )
    assert hashlib.sha256((SAMPLE / "terrain.tif").read_bytes()).hexdigest() in page.inner_text("#inputs")


def test_nothing_runs_off_a_printed_page(page):
    page.set_viewport_size({"width": 688, "height": 1000})
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.evaluate("document.documentElement.scrollWidth") <= 688
    assert page.locator(".controls:visible").count() == 0
    assert page.locator("details .passed:visible").count() > 20
