"""The tutorial's path in the console."""

from pathlib import Path

from playwright.sync_api import expect

import arcguard
from tests.browser.steps import download, press, submit, upload

SAMPLES = Path(arcguard.__file__).parent / "tutorial"


def test_from_the_sample_files_to_a_solved_design_and_its_report(page, service):
    page.goto("/")
    upload(page, "Open a scenario file…", "filing.yaml", (SAMPLES / "filing.yaml").read_bytes())
    expect(page.get_by_role("heading", name="1 thing to mend")).to_be_visible()
    expect(page.locator("#findings")).to_contain_text("cannot open orbits.csv. Upload it")
    upload(page, "Upload a constellation…", "orbits.csv", (SAMPLES / "orbits.csv").read_bytes())
    expect(page.get_by_role("heading", name="Takes")).to_be_visible()
    failed, answer = submit(page), page.get_by_role("region", name="Verdict")
    expect(answer).to_contain_text("FAIL")

    press(page, "Solve for…")
    expect(page.get_by_label("Field", exact=True)).to_have_value("ngso.power.eirp_dbw")
    page.get_by_label("Margin, dB", exact=True).fill("1")
    solve = submit(page)
    press(page, "Run the solved design")
    page.wait_for_url(lambda url: solve not in url)
    expect(answer).to_contain_text("epfd at one site")
    expect(answer).to_contain_text("PASS")
    assert b"PASS" in download(page, "Download the report").path().read_bytes()

    page.goto(f"/#/compare/{failed},{page.url.rpartition('/')[2]}")
    value = service.client.result(solve)["value"]
    inputs = page.get_by_role("table", name="Inputs that differ").get_by_role("row")
    expect(inputs).to_have_text(["JobAB", f"ngso.power.eirp_dbw-12{value:g}"])
