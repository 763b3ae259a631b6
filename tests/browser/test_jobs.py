"""From an example to a report, and what can be done with jobs."""

import json
import re
import zipfile
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import arcguard
from tests.browser.steps import download, field, open_scenario, press, submit
from tests.scenarios import changed, small
from tests.service.processes import ARITHMETIC, ENDLESS

HOSTILE = '../<img src=x onerror="throw 1"><b>&amp; 東京'


@pytest.fixture(scope="module")
def two_jobs(service):
    """The same run, told in 40 kHz, and with 6 dB more power in 400 kHz."""
    louder = {"name": "Louder", "ngso.power.transmit_dbw_hz": -73, "reference_bandwidth_khz": 400}
    ids = [service.client.submit(small(changes))["id"] for changes in ({"name": HOSTILE}, louder)]
    return [service.client.wait(each)["id"] for each in ids]


def tab_to(page, control):
    element = control.element_handle()
    for _ in range(150):
        page.keyboard.press("Tab")
        if element.evaluate("element => element === document.activeElement"):
            return
    pytest.fail("the keyboard cannot reach it")


def test_by_keyboard_alone_from_sign_in_and_an_example_to_the_downloaded_report(stranger, service, tmp_path):
    page, keyboard = stranger, stranger.keyboard
    page.goto("/")
    expect(page.get_by_label("API key")).to_be_focused()
    keyboard.type("wrong\n")
    expect(page.get_by_text("did not accept that key")).to_be_visible()
    keyboard.type(f" {service.key}\n")

    tab_to(page, page.get_by_role("button", name=arcguard.example("epfd")["name"]))
    keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Takes")).to_be_visible()
    tab_to(page, field(page, "limits:as"))
    keyboard.press("End")
    expect(field(page, "limits:as")).to_be_focused()
    tab_to(page, page.get_by_text("More: life"))
    keyboard.press("Enter")
    tab_to(page, page.get_by_label("Duration, s", exact=True))
    keyboard.type("86400")
    expect(page.get_by_text("It simulates 24 hours")).to_be_visible()
    tab_to(page, page.get_by_role("button", name="Submit"))
    keyboard.press("Enter")

    expect(page.get_by_role("region", name="Verdict")).to_contain_text("INCONCLUSIVE")
    job_id = page.url.rpartition("/")[2]
    result = service.client.result(job_id)
    assert [limit["table"] for limit in result["limits"]] == ["22-4A1"]
    tab_to(page, page.get_by_role("button", name="Download the report"))
    with page.expect_download() as started:
        keyboard.press("Enter")
    started.value.save_as(tmp_path / "report.html")
    assert (tmp_path / "report.html").read_bytes() == service.client.file(job_id, "report.html")

    press(page, "Sign out")
    expect(page.get_by_label("API key")).to_be_visible()
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.get_by_role("region", name="Verdict")).to_contain_text(f"{result['worst_margin_db']:+.2f} dB")
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True, True]
    pdf = page.pdf(prefer_css_page_size=True)
    size = re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", pdf).groups()
    assert [float(points) * 25.4 / 72 for points in size] == pytest.approx([210, 297], abs=0.5)


def test_a_running_job_is_cancelled_rerun_with_a_change_and_deleted(page, service):
    seed = 2**63 - 1
    open_scenario(page, ENDLESS | {"run": ENDLESS["run"] | {"seed": seed}})
    first = submit(page)
    expect(page.get_by_text("running", exact=True)).to_be_visible()
    expect(page.get_by_role("progressbar")).to_be_visible()
    press(page, "Cancel the job")
    expect(page.get_by_text("cancelled", exact=True)).to_be_visible()
    assert service.client.job(first)["status"] == "cancelled"

    press(page, "Rerun with a change")
    page.get_by_label("Duration, s", exact=True).fill("1")
    second = submit(page)
    before, after = service.client.scenario(first), service.client.scenario(second)
    assert after == before | {"run": before["run"] | {"duration_s": 1, "seed": seed}}

    page.goto(f"/#/jobs/{first}")
    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Delete")
    expect(page.get_by_role("heading", name="Jobs")).to_be_visible()
    page.goto(f"/#/jobs/{first}")
    expect(page.get_by_role("alert").filter(has_text="No job has this id")).to_be_visible()


def test_an_overlay_puts_jobs_in_one_bandwidth_and_says_how_they_differ(page, two_jobs):
    page.goto("/#/jobs")
    for name in (HOSTILE, "Louder"):
        page.get_by_role("checkbox", name=name).check()
    press(page, "Compare")
    expect(page.locator(".curve")).to_have_count(2)
    highest = page.get_by_role("row", name="Highest").get_by_role("cell").all_inner_texts()
    assert float(highest[1]) - float(highest[0]) == pytest.approx(6, abs=0.011)
    expect(page.get_by_role("row", name="ngso.power.transmit_dbw_hz -79 -73")).to_be_visible()

    picture = ElementTree.parse(download(page, "Download the picture").path()).getroot()
    ticks = {element.text: float(element.get("x", 0)) for element in picture.iter() if element.tag.endswith("text")}
    ends = [float(each.get("points").split()[-1].split(",")[0]) for each in picture.iter() if each.get("class")]
    levels_db = [-200 + 10 * (x - ticks["-200"]) / (ticks["-190"] - ticks["-200"]) for x in ends]
    assert levels_db == pytest.approx([float(level) for level in highest], abs=0.15)
    assert f"A: {HOSTILE}" in ticks


def test_two_jobs_of_a_kind_that_has_no_cdf_of_epfd_are_compared(page, service, two_jobs):
    for name, changes in (("Quiet", {}), ("Loud", {"downlink.pfd_db": -145})):
        service.client.run(changed(ARITHMETIC, {"name": name, **changes}))
    page.goto("/#/jobs")
    for name in ("Quiet", "Louder"):
        page.get_by_role("checkbox", name=f"Compare {name}", exact=True).check()
    expect(page.get_by_role("button", name="Compare")).to_be_disabled()
    page.get_by_role("checkbox", name="Louder").uncheck()
    page.get_by_role("checkbox", name="Compare Loud", exact=True).check()
    press(page, "Compare")
    for row in ("Verdict pass fail", "downlink.pfd_db -165 -145", "downlink.i0_n0_db -28.2"):
        expect(page.get_by_role("row", name=row).first).to_be_visible()
    expect(page.get_by_role("img", name="The main picture")).to_have_count(2)


def test_one_click_starts_the_worst_site_and_opens_a_sweep(page, service, two_jobs):
    base = service.client.scenario(two_jobs[1])
    page.goto(f"/#/jobs/{two_jobs[1]}")
    press(page, "Sweep…")
    expect(page.get_by_role("heading", name="Takes")).to_be_visible()
    assert page.locator("#base-paths option[value='ngso.constellation.shells[0].altitude_km']").count() == 1
    page.get_by_label("Field", exact=True).fill("ngso.tracking.selction")
    expect(page.get_by_label("Field", exact=True)).to_have_accessible_description(re.compile("did you mean"))
    page.get_by_label("Field", exact=True).fill("ngso.tracking.selection")
    page.get_by_label("Values").fill("random longest_dwell")
    swept = submit(page)
    expect(page.get_by_role("region", name="Verdict")).to_contain_text("2 cases of ngso.tracking.selection")
    assert service.client.scenario(swept)["base"] == base

    page.goto(f"/#/jobs/{two_jobs[1]}")
    press(page, "Find the worst site")
    press(page, "Cancel the job")
    expect(page.get_by_text("cancelled", exact=True)).to_be_visible()
    search = service.client.scenario(page.url.rpartition("/")[2])
    assert (search["kind"], search["base"]) == ("worst_site", base)


def test_every_page_fits_a_phone_and_keeps_a_name_as_text(page, two_jobs):
    def check():
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert page.locator("main b, main img[src=x]").count() == 0

    page.set_viewport_size({"width": 360, "height": 740})
    for address, last in (
        ("/", page.locator(".card").first),
        ("/#/jobs", page.get_by_role("link", name=HOSTILE)),
        (f"/#/compare/{','.join(two_jobs)}", page.locator(".chart svg")),
        (f"/#/jobs/{two_jobs[0]}", page.get_by_role("heading", name="Provenance")),
    ):
        page.goto(address)
        expect(last).to_be_visible()
        check()
    expect(page.get_by_role("heading", level=1)).to_have_text(HOSTILE)
    bundle = download(page, "Download everything (zip)")
    assert bundle.suggested_filename == f"img-src-x-onerror-throw-1-b-amp-東京-{two_jobs[0][:8]}-bundle.zip"
    with zipfile.ZipFile(bundle.path()) as archive:
        assert json.loads(archive.read("scenario.json"))["name"] == HOSTILE

    press(page, "Rerun with a change")
    expect(field(page, "name")).to_have_value(HOSTILE)
    expect(page.get_by_role("button", name="Submit")).to_be_in_viewport()
    check()


def test_the_page_allows_only_its_own_scripts_and_serves_only_its_own_files(service):
    policy = service.http.get("/").headers["content-security-policy"]
    assert "default-src 'none'; script-src 'self'; style-src 'self'" in policy
    tag = service.http.get("/console/main.js").headers["etag"]
    assert service.http.get("/console/main.js", headers={"If-None-Match": tag}).status_code == 304
    assert service.http.get("/console/routes.py").status_code == 404
