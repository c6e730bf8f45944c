"""Takes the manual's pictures from the demo's outputs: python docs/make_pictures.py demo/out. It needs Chromium."""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

HERE = Path(__file__).parent

if __name__ == "__main__":
    out = Path(sys.argv[1]).absolute()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        page = browser.new_page(viewport={"width": 1100, "height": 1400})
        page.goto((out / "report.html").as_uri())
        page.locator(".plan .frame").first.screenshot(path=HERE / "plan.jpg", quality=85)
        page.goto((out / "chart-rnp-09.svg").as_uri())
        page.locator("svg").first.screenshot(path=HERE / "chart.png")
