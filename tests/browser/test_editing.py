"""The form, the whole scenario as text, and uploads."""

import json
import re

from playwright.sync_api import expect

import arcguard
from core.studies import examples
from tests.browser.steps import field, group, open_scenario, press, saved_scenario, upload
from tests.core.formats.files import zipped
from tests.core.formats.filings import v10, v10_masks
from tests.examinations import filing, pfd, uplink
from tests.scenarios import DATA, changed

EXAMPLE = arcguard.example("epfd")
FLAWS = """() => {
    for (const fold of document.querySelectorAll("details")) fold.open = true;
    const ids = [...document.querySelectorAll("[id]")].map((each) => each.id);
    const controls = [...document.querySelectorAll("main :is(input:not([hidden]), select, textarea)")];
    const isBare = ({ id }) => !/[:\\]]/.test(id) && !document.getElementById(`hint:${id}`).textContent;
    return [
        ...(document.documentElement.scrollWidth > innerWidth ? ["too wide"] : []),
        ...(new Set(ids).size < ids.length ? ["an id is repeated"] : []),
        ...controls.filter((each) => !each.labels[0]?.textContent || isBare(each)).map((each) => each.id),
    ];
}"""


def type_in_turn(page, *texts):
    for text in texts:
        page.keyboard.type(text)
        page.keyboard.press("Tab")


def test_errors_stand_at_their_fields_and_go_when_mended(page):
    open_scenario(page, EXAMPLE)
    altitude, longitude = page.get_by_label("Altitude, km"), page.get_by_label("Satellite longitude")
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
    expect(page.get_by_label("Rings")).to_have_accessible_description(re.compile("required.*adds rings until"))
    page.get_by_label("Layout").select_option("list")
    field(page, "ngso.antenna.pattern").select_option("S.672")
    press(page, "Remove station 1")
    press(page, "Add a station")
    type_in_turn(page, "45", "-3")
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

    beam, system = b"Angle (deg),Relative gain (dB)\n0,0\n3,-3\n180,-40\n", group(page, "Non-GSO system")
    upload(page, "Upload a pattern…", "beam.csv", beam, system)
    page.get_by_label("Pattern's peak gain").fill("30")
    press(group(system, "Antenna"), "Read it again")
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


def test_every_example_opens_as_a_form_with_help_that_fits_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 740})
    for name in examples.names():
        page.goto("/#/")
        page.get_by_role("button", name=arcguard.example(name)["name"]).click()
        expect(page.get_by_role("heading", name="Takes")).to_be_visible()
        expect(page.get_by_role("button", name="Form", exact=True)).to_have_attribute("aria-pressed", "true")
        assert page.evaluate(FLAWS) == [], name
        assert saved_scenario(page) == arcguard.example(name)


def test_a_sharing_study_is_edited_with_no_json(page):
    least = {"frequency_ghz": 4, "pfd_db": -165, "min_separation_deg": 40, "satellites": 3, "noise_temperature_k": 80}
    open_scenario(page, {"kind": "heo_worst_case", "downlink": least})
    press(page, "Add uplink")
    expect(page.locator("[aria-invalid]")).to_have_count(6)
    press(page, "Remove uplink")
    group(page, "Downlink").get_by_text("More: ").click()
    press(group(page, "Downlink"), "Add a time share")
    type_in_turn(page, "3", "100")
    field(page, "downlink.separations_deg").fill("40,60")
    expect(field(page, "downlink.separations_deg")).to_have_accessible_description(re.compile("two numbers"))
    field(page, "downlink.separations_deg").fill("40, 60,5; 70")
    expect(page.get_by_role("heading", name="Takes")).to_be_visible()
    more = {"time_shares": [{"count": 3, "percent_of_time": 100}], "separations_deg": [40, 60.5, 70]}
    assert saved_scenario(page) == {"kind": "heo_worst_case", "downlink": least | more}


def test_fields_that_take_several_shapes(page):
    open_scenario(page, EXAMPLE)
    field(page, "limits:as").select_option("A list")
    field(page, "limits[0]:as").select_option("22-1A")
    press(page, "Add a limit")
    field(page, "limits[1]:as").select_option("User curve")
    press(page, "Add a point")
    type_in_turn(page, "-170", "99")
    field(page, "ngso.constellation.precession:as").select_option("Precession rate")
    page.get_by_label("Rate, °/day").fill("1,5")
    field(page, "ngso.antenna.pattern").select_option("table")
    field(page, "ngso.antenna.points").fill("0,30\n2,5 27\n180\t-10\n")
    expect(page.get_by_role("heading", name="Takes")).to_be_visible()
    edits = {
        "limits": ["22-1A", {"points": [{"epfd_db": -170, "percent_not_exceeded": 99}]}],
        "ngso.constellation.precession": {"deg_per_day": 1.5},
        "ngso.antenna": {"pattern": "table", "points": [[0, 30], [2.5, 27], [180, -10]]},
    }
    assert saved_scenario(page) == changed(EXAMPLE, edits)


def test_an_error_inside_a_fold_opens_it_and_an_unknown_field_can_be_removed(page):
    base = changed(EXAMPLE, {"ngso.tracking.min_elevation_deg": 95, "gso.colour": "red"})
    page.goto("/")
    upload(page, "Open a scenario file…", "a.json", json.dumps({"kind": "worst_site", "base": base}).encode())
    elevation = field(page, "base.ngso.tracking.min_elevation_deg")
    expect(elevation).to_have_accessible_description(re.compile("Out of range"))
    elevation.fill("10")
    press(page, "Remove colour")
    expect(page.get_by_role("heading", name="Takes")).to_be_visible()
    assert saved_scenario(page)["base"] == EXAMPLE


def test_a_catalogue_is_read_again_with_options_and_power_is_given_as_filed(page):
    open_scenario(page, EXAMPLE)
    upload(page, "Upload a constellation…", "fleet.csv", (DATA / "field" / "06-one-eccentric.csv").read_bytes())
    expect(page.get_by_text("fleet.csv was not read")).to_be_visible()
    page.get_by_label("Unusable or gone").select_option("true")
    page.get_by_label("Leave out satellites above, km").fill("2000")
    press(page, "Read it again")
    expect(page.get_by_text("Warning: Left out 1 as elliptical")).to_be_visible()
    power = group(page, "Power")
    power.get_by_label("Given as").select_option("eirp_dbw")
    power.get_by_label("e.i.r.p., dBW", exact=True).fill("-13.4")
    power.get_by_label("Reference bandwidth").fill("4")
    expect(page.get_by_role("heading", name="Takes")).to_be_visible()
    system = saved_scenario(page)["ngso"]
    assert system["power"] == {"mode": "fixed", "eirp_dbw": -13.4, "reference_bandwidth_khz": 4}
    assert system["constellation"]["left_out"][0]["satellites"] == ["row 6, DEMO-4, number 80004"]


def test_an_examination_takes_masks_one_file_after_another_or_a_whole_filing(page):
    open_scenario(page, filing([pfd(-170)], {"run.diameters_m": [0.6]}))
    upload(page, "Upload masks…", "uplink.xml", uplink()["xml"].encode())
    expect(page.get_by_text("The scenario holds one, for 14000 to 14500 MHz.")).to_be_visible()
    assert [mask.get("transmitter") for mask in saved_scenario(page)["masks"]] == [None, "earth_station"]
    field(page, ":form").select_option(label="Filing")
    upload(page, "Upload a filing…", "filing.zip", zipped({"srs.mdb": v10(), "masks.mdb": v10_masks()}))
    expect(page.get_by_text("Read filing.zip.")).to_be_visible()
    expect(page.get_by_role("heading", name="Takes")).to_be_visible()
    assert sorted(saved_scenario(page)) == ["filing", "kind", "run"]
