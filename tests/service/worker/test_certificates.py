"""The broker and the receivers of webhooks must prove who they are."""

import httpx
import pytest
import trustme

import arcguard
from store.broker import Broker
from tests.service.peers import certified, receiving, tls_broker
from tests.service.processes import ARITHMETIC, assert_problem, until

OURS, ANOTHER = trustme.CA(), trustme.CA()
NOT_TRUSTED, WRONG_HOST = "its certificate is not trusted", "its certificate is for another host"


@pytest.fixture
def ca_file(tmp_path):
    OURS.cert_pem.write_to_path(path := tmp_path / "our authority & co.pem")
    return path


@pytest.mark.parametrize("query", ["", "?ssl_ciphers=HIGH"])
@pytest.mark.parametrize(
    ("authority", "host", "is_named", "fault"),
    [
        (OURS, "127.0.0.1", False, NOT_TRUSTED),
        (ANOTHER, "127.0.0.1", True, NOT_TRUSTED),
        (OURS, "broker.example", True, WRONG_HOST),
    ],
)
def test_nothing_is_sent_to_a_broker_that_fails_a_check(service, ca_file, query, authority, host, is_named, fault):
    with tls_broker(service.broker_socket, certified(authority, host)) as server:
        broker = Broker(server.url + query, ca_file if is_named else None)
        broker.wake(1)
        assert (fault in broker.fault(), server.received) == (True, 0)
        assert Broker(f"{server.url}?ssl_cert_reqs=none").fault() is None


def test_the_api_and_the_worker_say_why_they_refuse_a_broker(service, start):
    with tls_broker(service.broker_socket, certified(OURS)) as broker:
        api, worker = start("api", broker_url=broker.url), start("worker", "--workers", 1, broker_url=broker.url)
        assert (
            NOT_TRUSTED in assert_problem(httpx.get(f"{api.url()}/readyz", trust_env=False, timeout=90), 503)["detail"]
        )
        until(lambda: NOT_TRUSTED in worker.log.read_text())
        assert broker.received == 0


def test_with_a_private_authority_a_job_runs_and_only_a_true_receiver_is_told(service, start, ca_file):
    with (
        tls_broker(service.broker_socket, certified(OURS)) as broker,
        receiving(certified(OURS)) as true,
        receiving(certified(ANOTHER)) as unknown,
        receiving(certified(OURS, "hooks.example")) as misnamed,
    ):
        settings = {"broker_url": broker.url, "ca_file": ca_file, "webhook_hosts": "127.0.0.1"}
        api, worker = start("api", **settings), start("worker", "--workers", 1, **settings)
        client = arcguard.Client(api.url())
        client.require_ready()
        told, *refused = (client.submit(ARITHMETIC, webhook_url=each.url)["id"] for each in (true, unknown, misnamed))
        until(lambda: client.job(told)["webhook"]["status"] == "delivered")
        errors = [until(lambda job_id=job_id: client.job(job_id)["webhook"]["error"]) for job_id in refused]
        assert (NOT_TRUSTED in errors[0], WRONG_HOST in errors[1]) == (True, True), errors
        assert [len(each.calls) for each in (true, unknown, misnamed)] == [1, 0, 0]
        assert "insecure" not in worker.log.read_text() + api.log.read_text()
        worker.stop()


def test_by_default_a_private_authority_is_not_trusted_for_webhooks(service):
    with receiving(certified(OURS)) as receiver:
        job_id = service.client.submit(ARITHMETIC, webhook_url=receiver.url)["id"]
        assert NOT_TRUSTED in until(lambda: service.client.job(job_id)["webhook"]["error"])
        assert receiver.calls == []
