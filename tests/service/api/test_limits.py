"""The operator's limits. The defaults are met in the shared service, and low ones in an API inside this process."""

import asyncio
import http.client
import io
import json
import threading
import zipfile
from contextlib import ExitStack, closing

import httpx
import pytest
import uvicorn
from hypothesis import given, settings
from hypothesis import strategies as st

import arcguard
from api.app import create_app
from api.common.listener import listen, url_of
from api.common.uploads import may_be_large
from api.middleware.rates import Rates
from core.formats.documents.json_text import read_json
from store.settings import Settings
from tests.scenarios import changed
from tests.service.masks import mask_xml
from tests.service.processes import TINY, assert_problem

LOW = {
    "max_body_mib": 0.01,
    "max_upload_mib": 0.02,
    "max_nesting": 6,
    "max_satellites": 80,
    "max_stations": 19,
    "max_cpu_hours": 0.01,
    "max_queued_jobs": 2,
}


@pytest.fixture
def api(database, database_url, tmp_path):
    """With no broker and no worker, so that jobs stay queued."""

    def start(state=None, **limits):
        app = create_app(Settings(database_url=database_url, broker_url=f"redis+socket://{tmp_path}/none", **limits))
        for name, value in (state or {}).items():
            setattr(app.state, name, value)
        server = uvicorn.Server(uvicorn.Config(app, log_config=None, ws="none", timeout_graceful_shutdown=1))
        listener = listen("127.0.0.1", 0, keyed=False)
        (thread := threading.Thread(target=server.run, args=([listener],), daemon=True)).start()
        stack.callback(thread.join, 60)
        stack.callback(setattr, server, "should_exit", True)
        return stack.enter_context(httpx.Client(base_url=url_of(listener), trust_env=False, timeout=60))

    with ExitStack() as stack:
        yield start


def refused_field(response):
    (error,) = assert_problem(response, 422)["errors"]
    return error["path"], error["value"], error["allowed"]


def test_each_limit_can_be_lowered(api):
    low, place = api(**LOW), {"latitude_deg": 40, "longitude_deg": 10}
    assert low.post(
        "/v1/estimates", json=TINY | {"$schema": "x"}
    ).is_success  # at the limits of satellites and stations
    for changes, expected in (
        ({"ngso.constellation.shells.0.satellites_per_plane": 5}, ("ngso.constellation", 100, "up to 80 satellites")),
        (
            {"ngso.earth_stations": {"layout": "list", "stations": [place] * 20}},
            ("ngso.earth_stations.stations", 20, "up to 19 stations"),
        ),
        (
            {"ngso.earth_stations": {"layout": "hexagonal", "cell_radius_km": 100, "rings": 3}},
            ("ngso.earth_stations.rings", 37, "up to 19 stations"),
        ),
        ({"run.duration_s": 5e8}, ("run", None, "up to 0.01 CPU hours")),
        ({"notes": [[[[[[]]]]]]}, ("", None, "up to 6 levels")),
    ):
        for path in ("/v1/jobs", "/v1/estimates"):
            assert refused_field(low.post(path, json=changed(TINY, changes))) == expected
    crowded = changed(TINY["ngso"], {"constellation.shells.0.satellites_per_plane": 5})
    assert refused_field(low.post("/v1/ngso-systems", json=crowded))[0] == "constellation"

    assert_problem(low.post("/v1/jobs", content=json.dumps(TINY) + " " * 11_000), 413)
    assert_problem(low.post("/v1/masks", content=mask_xml(200)), 413)
    assert_problem(low.post("/v1/masks", files={"file": mask_xml(200)}), 413)
    unzipped = low.post("/v1/masks", content=zipped(mask_xml(200)))
    assert "larger than the limit" in assert_problem(unzipped, 422)["detail"]

    first, _, third = (low.post("/v1/jobs", json=TINY, headers={"Idempotency-Key": key}) for key in "abc")
    assert "2 jobs" in assert_problem(third, 429)["detail"]
    assert int(third.headers["retry-after"]) > 0
    assert low.post("/v1/jobs", json=TINY, headers={"Idempotency-Key": "a"}).json()["id"] == first.json()["id"]
    low.post(first.json()["links"]["cancel"])
    assert low.post("/v1/jobs", json=TINY).status_code == 202


def test_requests_past_the_rate_get_429_and_health_is_still_answered(api):
    slow = api(max_requests_per_minute=1)
    assert slow.get("/v1/jobs").is_success
    assert_problem(refused := slow.get("/v1/limits"), 429)
    assert 0 < int(refused.headers["retry-after"]) <= 60
    assert slow.get("/healthz").is_success


def test_a_caller_earns_requests_back_and_spends_nobody_elses():
    rates = Rates(per_minute=30)
    assert [rates.delay_s("a", 0) for _ in range(31)] == [0] * 30 + [2]
    assert [rates.delay_s(*call) for call in (("b", 0), ("a", 1), ("a", 2), ("a", 2))] == [0, 1, 0, 2]
    assert [rates.delay_s("a", 1000) for _ in range(31)] == [0] * 30 + [2]


@pytest.mark.parametrize("path", ["/v1/jobs", "/v1/masks"])
def test_a_body_that_says_it_is_too_large_is_refused_before_it_is_sent(service, path):
    with closing(http.client.HTTPConnection(service.address.removeprefix("http://"), timeout=60)) as connection:
        connection.request("POST", path, headers={"Content-Length": str(10**12)})
        assert connection.getresponse().status == 413


def test_bodies_past_the_default_limits(service):
    assert_problem(service.http.post("/v1/jobs", content=iter([b" " * 2**20] * 17)), 413)
    assert refused_field(service.http.post("/v1/jobs", content=b"[" * 10**7))[2] == "up to 32 levels"
    assert refused_field(service.http.post("/v1/jobs", content=b"[" + b"{}," * 5 * 10**6))[2] == "up to 2000000"
    crowded = changed(TINY, {"ngso.constellation.shells.0.planes": 100_000})
    assert refused_field(service.http.post("/v1/jobs", json=crowded))[2] == "up to 100000 satellites"


def test_the_defaults_lie_above_real_use(service):
    planes = [
        {
            "altitude_km": 550,
            "inclination_deg": 53,
            "node_longitude_deg": plane * 0.72,
            "arguments_of_latitude_deg": [3.6 * n for n in range(100)],
        }
        for plane in range(500)
    ]
    assert service.client.estimate(changed(TINY, {"ngso.constellation": {"planes": planes}}))["samples"] == 1200
    assert len(large := mask_xml(padding=2**20)) > 100 * 2**20
    assert service.http.post("/v1/masks", content=large).status_code == 201


def zipped(content, name="mask.xml"):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return file.getvalue()


def test_what_may_unpack_large_is_known_without_unpacking_it():
    small, large = zipped(mask_xml()), zipped(mask_xml(padding=2**14))
    database = b"\0\1\0\0Standard Jet DB\0"
    assert [may_be_large(io.BytesIO(data)) for data in (b"", mask_xml(), small, b"blob" + small)] == [False] * 4
    hidden = (large, b"blob" + large, zipped(large, "book.xlsx"), database, zipped(database, "srs.mdb"), large[:-9])
    assert [(len(data) < 2**14, may_be_large(io.BytesIO(data))) for data in hidden] == [(True, True)] * len(hidden)


def test_what_unpacks_large_waits_its_turn_and_what_is_small_does_not(api):
    """Every turn is taken here, for good."""
    full = api(state={"large_uploads": asyncio.Semaphore(0), "mask_checks": asyncio.Semaphore(0)})
    stored = full.post("/v1/masks", content=zipped(mask_xml()))
    assert (stored.status_code, full.post("/v1/estimates", json=TINY).status_code) == (201, 200)
    for path, content in (
        ("/v1/masks", zipped(mask_xml(padding=2**14))),
        ("/v1/conversions?as=mask", zipped(mask_xml(padding=2**14))),
        ("/v1/estimates", json.dumps({"kind": "mask_epfd", "mask": {"id": stored.json()["id"]}})),
        ("/v1/jobs", json.dumps({"base": {"kind": "mask_epfd", "mask": {"id": stored.json()["id"]}}})),
    ):
        with pytest.raises(httpx.ReadTimeout):
            full.post(path, content=content, timeout=0.7)


def depth(value):
    inside = value.values() if isinstance(value, dict) else value if isinstance(value, list) else None
    return 0 if inside is None else 1 + max(map(depth, inside), default=0)


TRICKY_TEXT = st.text('[]{},"\\ñ', max_size=6)


@settings(max_examples=60)
@given(
    st.recursive(
        TRICKY_TEXT,
        lambda inner: st.lists(inner, max_size=2) | st.dictionaries(TRICKY_TEXT, inner, max_size=2),
        max_leaves=6,
    )
)
def test_nesting_is_counted_exactly_whatever_the_strings_hold(value):
    data, levels = json.dumps({"a": value}).encode(), 1 + depth(value)
    assert read_json(data, most_nesting=levels) == {"a": value}
    with pytest.raises(arcguard.InputError, match="nested too deeply"):
        read_json(data, most_nesting=levels - 1)
