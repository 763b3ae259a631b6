"""Webhooks, sent to a receiver that the test starts on loopback."""

import base64
import hashlib
import hmac
import json
import re
from pathlib import Path
from types import SimpleNamespace

import pytest

import arcguard
from store.settings import Policy, load
from store.webhooks import RETRY_DELAYS_S, delay_s, is_permitted
from tests.service.peers import receiving
from tests.service.processes import ARITHMETIC, TINY, until
from worker.webhooks import retry_after_s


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


def failed_once(service, url):
    job_id = service.client.submit(ARITHMETIC, webhook_url=url)["id"]
    until(lambda: service.client.job(job_id)["webhook"]["error"])
    return job_id


def due_in_s(service, job_id):
    return service.sql("select extract(epoch from webhook_due_at - now())::float from jobs where id = %s", job_id)[0][0]


def test_retry_after_and_410_are_heeded_for_every_call_that_waits_for_the_address(service, receiver):
    receiver.answers = [(503, {"Retry-After": "600"})] * 2 + [(429, {"Retry-After": "7200"}), 410]
    first, elsewhere = (failed_once(service, receiver.url + path) for path in ("/a", "/b"))
    assert 500 < due_in_s(service, first) <= 750
    second = failed_once(service, f"{receiver.url}/a")
    assert [7100 < due_in_s(service, job) <= 9000 for job in (first, second, elsewhere)] == [True, True, False]

    third = failed_once(service, f"{receiver.url}/a")
    gone = {"status": "failed", "attempts": 1, "error": "The receiver answered 410. It is not tried again."}
    assert [service.client.job(job)["webhook"] for job in (first, second, third)] == [gone] * 3
    assert (service.client.job(elsewhere)["webhook"]["status"], len(receiver.calls)) == ("pending", 4)


def passes_the_documented_check(secret, call):
    code = re.search(r"```python\n(key = .*?)```", (Path(__file__).parents[3] / "docs/service.md").read_text(), re.S)
    names = {"base64": base64, "hmac": hmac, "client": SimpleNamespace(webhook_secret=lambda: secret)}
    exec(code[1], names := names | {"headers": call[1], "body": call[2]})
    return names["genuine"]


def test_the_old_secret_signs_too_for_as_long_as_was_asked(service, receiver):
    def accepted_by(*secrets):
        receiver.calls.clear()
        service.client.submit(ARITHMETIC, webhook_url=receiver.url)
        return [passes_the_documented_check(secret, until(lambda: receiver.calls)[0]) for secret in secrets]

    first = service.client.webhook_secret()
    second, third = (service.client.webhook_secret(renew=True, overlap_s=3600) for _ in range(2))
    assert accepted_by(first, second, third) == [False, True, True]
    service.sql("update organisations set old_secret_ends_at = old_secret_ends_at - interval '1 hour'")
    assert accepted_by(second, third) == [False, True]
    assert accepted_by(third, service.client.webhook_secret(renew=True)) == [False, True]


def test_waits_span_days_with_jitter_and_heed_either_form_of_retry_after():
    waits_s = {delay_s(3, asked_s=2) for _ in range(50)}
    assert (len(waits_s), min(waits_s) >= 30, max(waits_s) <= 37.5, sum(RETRY_DELAYS_S) > 3 * 86_400) == (50, 1, 1, 1)
    assert 86_400 <= delay_s(1, retry_after_s("9" * 400, 0)) <= 108_000
    dates = ("Sun, 06 Nov 1994 08:49:37 GMT", "Sunday, 06-Nov-94 08:49:37 GMT", "Sun Nov  6 08:49:37 1994")
    assert [retry_after_s(header, 784_111_777 - 120) for header in ("120", *dates)] == [120] * 4
    assert [retry_after_s(header, 2e9) for header in ("", "-5", "soon", "nan", "²", dates[0])] == [0] * 6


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
