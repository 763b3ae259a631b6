"""Webhooks, sent to a receiver that the test starts on loopback."""

import base64
import hashlib
import hmac
import json

import pytest

import arcguard
from store.settings import Policy, load
from store.webhooks import is_permitted
from tests.service.peers import receiving
from tests.service.processes import TINY, until


@pytest.fixture
def receiver():
    with receiving() as server:
        yield server


def test_a_webhook_is_signed_and_tried_again_and_follows_no_redirect(service, receiver):
    receiver.answers, replaced = [307], service.client.webhook_secret()
    secret = service.client.webhook_secret(renew=True)
    job = service.client.submit(TINY, reference="case 9", webhook_url=f"{receiver.url}/in?token=hunter2")
    assert job["webhook"] == {"status": "pending", "attempts": 0, "error": None}
    until(lambda: service.client.job(job["id"])["webhook"]["status"] != "pending", 200)
    assert service.client.job(job["id"])["webhook"] == {"status": "delivered", "attempts": 2, "error": None}

    assert [path for path, _, _ in receiver.calls] == ["/in?token=hunter2"] * 2
    assert secret == service.client.webhook_secret() != replaced
    for _, headers, body in receiver.calls:
        signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.{body.decode()}".encode()
        expected = hmac.new(base64.b64decode(secret[len("whsec_") :]), signed, hashlib.sha256).digest()
        assert (headers["webhook-id"], headers["webhook-signature"]) == (
            job["id"],
            f"v1,{base64.b64encode(expected).decode()}",
        )
        event = json.loads(body)
        assert (event["type"], event["data"]["reference"]) == ("job.succeeded", "case 9")
        assert event["data"]["verdict"] == service.client.result(job["id"])["verdict"]
    assert service.logged(
        job_id=job["id"], message="Webhook failed: The receiver answered 307. Redirects are never followed."
    )
    assert not any(word in service.log.read_text() for word in ("hunter2", secret[len("whsec_") :]))


def test_a_host_that_is_not_listed_is_refused_and_never_called(service, receiver):
    unlisted = receiver.url.replace("127.0.0.1", "localhost")
    with pytest.raises(arcguard.InputError, match="ARCGUARD_WEBHOOK_HOSTS"):
        service.client.submit(TINY, webhook_url=unlisted)
    job_id = service.submit_held(TINY, webhook_url=receiver.url)
    service.sql("update jobs set webhook_url = %s where id = %s", unlisted, job_id)  # as if it had been listed then
    service.client.cancel(job_id)
    assert "ARCGUARD_WEBHOOK_HOSTS" in until(lambda: service.client.job(job_id)["webhook"]["error"])
    assert receiver.calls == []


def test_which_addresses_a_list_permits(monkeypatch):
    """Nothing is called here."""
    assert Policy().webhook_hosts == frozenset()
    monkeypatch.setenv("ARCGUARD_WEBHOOK_HOSTS", "Hooks.example, other.example:443,[::1]:9000")
    hosts = load(Policy).webhook_hosts
    for url in ("http://HOOKS.example:81/a?b", "https://other.example/", "http://[::1]:9000"):
        assert is_permitted(url, hosts), url
    for url in (
        "http://other.example/",
        "https://hooks.example.evil.example/",
        "https://evil.example/hooks.example",
        "https://hooks.example@evil.example/",
        "https://evil.example\\@hooks.example/",
        "https://hooks.example:99999/",
        "https://hooks.example/\0",
        "ftp://hooks.example/",
        "hooks.example",
        "",
    ):
        assert not is_permitted(url, hosts), url
    monkeypatch.setenv("ARCGUARD_WEBHOOK_HOSTS", "https://hooks.example/")
    with pytest.raises(arcguard.InputError, match="no scheme"):
        load(Policy)
