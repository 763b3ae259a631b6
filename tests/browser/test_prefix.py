"""The console and the API's documentation behind nginx, as docs/operations.md sets it up."""

import json

from playwright.sync_api import expect

import arcguard
from tests.browser.conftest import PATIENCE_MS
from tests.browser.steps import download, submit, upload
from tests.nginx import DOCUMENTED_SETTINGS, nginx
from tests.service.processes import ARITHMETIC, Running


def test_from_sign_in_to_a_report_no_request_leaves_the_prefix(browser, service, tmp_path):
    env = {
        "ARCGUARD_DATABASE_URL": service.database_url,
        "ARCGUARD_BROKER_URL": f"redis+socket://{service.broker_socket}",
    }
    with (
        Running(tmp_path / "log", "api", "--port", 0, env=env | DOCUMENTED_SETTINGS) as api,
        nginx(tmp_path, api.url()) as address,
        browser.new_context(ignore_https_errors=True) as context,  # its authority is the test's own
    ):
        home, answers, page = address + DOCUMENTED_SETTINGS["ARCGUARD_PATH_PREFIX"], [], context.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("response", lambda response: answers.append((response.url, response.status)))
        page.goto(home)
        page.get_by_label("API key").fill(service.new_key("Behind a proxy"))
        page.keyboard.press("Enter")
        page.get_by_role("button", name=arcguard.example("epfd")["name"]).click()
        expect(page.get_by_role("heading", name="Takes")).to_be_visible()
        page.get_by_role("link", name="Examples").click()
        upload(page, "Open a scenario file…", "scenario.json", json.dumps(ARITHMETIC).encode())
        expect(page.get_by_role("heading", name="Takes")).to_be_visible()
        submit(page)
        expect(page.get_by_role("region", name="Verdict")).to_be_visible()
        assert b"</html>" in download(page, "Download the report").path().read_bytes()
        page.get_by_role("link", name="API", exact=True).click()
        expect(page.get_by_text("/v1/estimates").first).to_be_visible()
    sent = [(url, status) for url, status in answers if url.startswith("http")]
    assert [(url, status) for url, status in sent if not url.startswith(home) or status > 401] == []
