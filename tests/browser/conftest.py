"""Headless Chromium, and a real service that needs a key."""

import json
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

import arcguard
from tests.service.processes import Service

PATIENCE_MS = 120_000
"""It only keeps a broken test from hanging. The first job of a new installation compiles the kernels."""
OFF_THE_NETWORK = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    assert path, "The browser tests need chromium on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFF_THE_NETWORK)


@pytest.fixture(scope="session")
def service(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("console")
    with Service(folder / "data", folder / "log", workers=1) as running:
        running.key = running.new_key("Console")
        running.client = arcguard.Client(running.address, running.key)
        yield running


@pytest.fixture
def stranger(browser, service):
    """A page with no key. A test fails on an error in a script, a breach of the policy or a request elsewhere."""
    faults, addresses = [], []
    with browser.new_context(base_url=service.address) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.on("request", lambda request: addresses.append(request.url))
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda note: "Content Security Policy" in note.text and faults.append(note.text))
        yield page
    assert not faults
    assert addresses
    assert not [address for address in addresses if not address.startswith((f"{service.address}/", "data:", "file:"))]


@pytest.fixture
def page(stranger, service):
    stranger.add_init_script(f"sessionStorage.setItem('arcguard.key', {json.dumps(json.dumps(service.key))})")
    return stranger
