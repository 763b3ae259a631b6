"""The form, the whole scenario as text, and uploads."""

import re

from playwright.sync_api import expect

import arcguard
from core.studies import examples
from tests.browser.steps import open_scenario, press, saved_scenario, upload
from tests.scenarios import DATA, changed

EXAMPLE = arcguard.example("epfd")


def test_errors_stand_at_their_fields_and_go_when_mended(page):
    open_scenario(page, EXAMPLE)
    altitude, longitude = page.get_by_label("Altitude, km"), page.get_by_label("Satellite's longitude")
    altitude.fill("1,400")
    longitude.fill("−120")
    press(page, "Submit")
    expect(longitude).to_be_focused()
    expect(longitude).to_have_accessible_description(re.compile("below the victim's horizon"))
    expect(altitude).to_have_accessible_description(re.compile("thousands or decimals"))
    expect(page.locator("[aria-invalid]")).to_have_count(2)

    press(page, "Whole scenario")
    page.get_by_role("button", name=re.compile("Line .* ngso.constellation")).click()
    text = page.get_by_role("textbox")
    assert text.evaluate("area => area.value.slice(area.selectionStart, area.selectionEnd)") == '"1,400"'
    mended = text.input_value().replace('"1,400"', "1200")
    text.fill(mended.replace("11.2,", "11.2"))
    expect(page.get_by_text("Not valid JSON at line")).to_be_visible()
    press(page, "Form")
    expect(page.get_by_text("The form needs valid JSON")).to_be_visible()
    text.fill(mended)
    press(page, "Form")
    longitude.fill("13,5")
    expect(page.get_by_role("heading", name="Takes")).to_be_visible()
    expect(page.locator("[aria-invalid]")).to_have_count(0)

    page.reload()
    edits = {"ngso.constellation.shells.0.altitude_km": 1200, "gso.satellite_longitude_deg": 13.5}
    assert saved_scenario(page) == changed(EXAMPLE, edits)


def test_a_choice_changes_the_fields_and_choosing_again_loses_nothing(page):
    open_scenario(page, EXAMPLE)
    page.get_by_label("Layout").select_option("hexagonal")
    expect(page.get_by_label("Rings")).to_have_accessible_description(re.compile("required"))
    page.get_by_label("Layout").select_option("list")
    page.get_by_label("Pattern", exact=True).select_option("S.672")
    press(page, "Remove station 1")
    press(page, "Add a station")
    page.keyboard.type("45")
    page.keyboard.press("Tab")
    page.keyboard.type("-3")
    stations = [*EXAMPLE["ngso"]["earth_stations"]["stations"][1:], {"latitude_deg": 45, "longitude_deg": -3}]
    antenna = {"pattern": "S.672", "peak_gain_dbi": 30, "beamwidth_deg": 5.3}
    assert saved_scenario(page) == changed(EXAMPLE, {"ngso.earth_stations.stations": stations, "ngso.antenna": antenna})


def test_uploads_fill_in_the_scenario_or_say_why_not(page):
    open_scenario(page, EXAMPLE)
    upload(page, "Upload stations…", "<b>bad.csv", b"Lat;Lon\n40;3\n95;3\n")
    expect(page.locator(".reading")).to_contain_text(re.compile("<b>bad.csv was not read.*[Rr]ow 3"))
    assert saved_scenario(page) == EXAMPLE
    upload(page, "Upload stations…", "stations.csv", "Latitud;Longitud\n40,5;3,7 W\n".encode("utf-16"))
    expect(page.get_by_text("Read stations.csv")).to_be_visible()

    upload(page, "Upload a satellite pattern…", "beam.csv", b"Angle (deg),Relative gain (dB)\n0,0\n3,-3\n180,-40\n")
    page.get_by_label("Pattern's peak gain").fill("30")
    press(page, "Read it again")
    expect(page.get_by_text("Read beam.csv")).to_be_visible()
    ngso = saved_scenario(page)["ngso"]
    assert ngso["earth_stations"]["stations"] == [{"latitude_deg": 40.5, "longitude_deg": -3.7}]
    assert ngso["antenna"] == {"pattern": "table", "points": [[0, 30], [3, 27], [180, -10]]}


def test_a_mask_is_stored_and_named_by_its_id(page):
    head = 'low_freq_mhz="10700" high_freq_mhz="12700" type="alpha_deltaLongitude"'
    table = '<by_a a="0"><by_b b="0"><pfd c="0">-170</pfd></by_b></by_a>'
    xml = f"<satellite_system><pfd_mask {head}>{table}</pfd_mask></satellite_system>"
    ngso = {"constellation": EXAMPLE["ngso"]["constellation"]}
    open_scenario(page, EXAMPLE | {"kind": "mask_epfd", "ngso": ngso, "mask": {"xml": xml}})
    upload(page, "Upload a mask…", "mask.xml", xml.replace("10700", "12000").encode())
    expect(page.get_by_label("Frequency, GHz").first).to_have_accessible_description(re.compile("Outside the band"))
    assert list(saved_scenario(page)["mask"]) == ["id"]


def test_every_example_opens_and_is_estimated(page):
    for name in examples.names():
        page.goto("/#/")
        page.get_by_role("button", name=arcguard.example(name)["name"]).click()
        expect(page.get_by_role("heading", name="Takes")).to_be_visible()
        assert saved_scenario(page) == arcguard.example(name)


def test_a_catalogue_is_read_again_with_options_and_power_is_given_as_filed(page):
    open_scenario(page, EXAMPLE)
    upload(page, "Upload a constellation…", "fleet.csv", (DATA / "field" / "06-one-eccentric.csv").read_bytes())
    expect(page.get_by_text("fleet.csv was not read")).to_be_visible()
    page.get_by_label("Unusable or gone").select_option("true")
    page.get_by_label("Leave out satellites above, km").fill("2000")
    press(page, "Read it again")
    expect(page.get_by_text("Warning: Left out 1 as elliptical")).to_be_visible()
    page.get_by_label("Given as").select_option("eirp_dbw")
    page.get_by_label("e.i.r.p. per beam").fill("-13.4")
    page.get_by_label("In a bandwidth of").fill("4")
    expect(page.get_by_role("heading", name="Takes")).to_be_visible()
    system = saved_scenario(page)["ngso"]
    assert system["power"] == {"mode": "fixed", "eirp_dbw": -13.4, "reference_bandwidth_khz": 4}
    assert system["constellation"]["left_out"][0]["satellites"] == ["row 6, DEMO-4, number 80004"]
