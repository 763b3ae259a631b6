"""What a user does in the console, for tests to share."""

import json

from playwright.sync_api import expect


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def field(page, path):
    """A control, by the path that it edits."""
    return page.locator(f'[id="{path}"]')


def group(page, name):
    return page.get_by_role("group", name=name, exact=True)


def upload(page, button, name, content, within=None):
    with page.expect_file_chooser() as chooser:
        press(within or page, button)
    chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": content})


def download(page, button):
    with page.expect_download() as started:
        press(page, button)
    return started.value


def open_scenario(page, scenario):
    page.goto("/")
    upload(page, "Open a scenario file…", "scenario.json", json.dumps(scenario).encode())
    expect(page.get_by_role("heading", name="Takes")).to_be_visible()


def saved_scenario(page):
    return json.loads(download(page, "Save as a file").path().read_text("utf-8"))


def submit(page):
    """Returns the job's id."""
    press(page, "Submit")
    page.wait_for_url("**/#/jobs/*")
    return page.url.rpartition("/")[2]
