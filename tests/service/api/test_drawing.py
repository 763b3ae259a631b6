"""Files are drawn by a few processes under the API, once each."""

import io
import zipfile
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import arcguard
from core.studies import job_files
from tests.service.processes import ARITHMETIC, TINY, alive, assert_problem, frozen, until


def finished(client, scenario=ARITHMETIC):
    return client.wait(client.submit(scenario)["id"], timeout_s=200)["id"]


def drawers(api):
    return alive(child for child in api.children() if "api.drawing" in child.cmdline())


def drawn(running, **fields):
    return [line for line in running.logged(**fields) if line["message"].startswith("Drew")]


def test_a_file_is_drawn_once_and_kept_until_the_code_changes_or_the_job_goes(service):
    client, job_id = service.client, finished(service.client, TINY)
    with ThreadPoolExecutor(8) as pool:
        (bundle,) = set(pool.map(client.file, [job_id] * 8, ["bundle.zip"] * 8))
    for name in ("cdf.png", "report.html"):
        assert client.file(job_id, name) == zipfile.ZipFile(io.BytesIO(bundle)).read(name)
    assert len(drawn(service, job_id=job_id)) == 1

    service.sql("update files set drawn_by = 'older', content = '' where job_id = %s", job_id)
    expected = job_files.make("cdf.csv", client.scenario(job_id), client.result(job_id))
    assert [client.file(job_id, "cdf.csv") for _ in range(2)] == [expected] * 2
    assert len(drawn(service, job_id=job_id)) == 2
    client.delete(job_id)
    assert service.sql("select name from files where job_id = %s", job_id) == []


def test_a_file_that_cannot_be_drawn_is_an_error_in_the_log_and_spoils_no_other(service):
    broken, whole = finished(service.client), finished(service.client)
    service.sql("update results set document = '{}' where job_id = %s", broken)
    answer = service.http.get(f"/v1/jobs/{broken}/report.html")
    assert answer.headers["x-request-id"] in assert_problem(answer, 500)["detail"]
    assert "KeyError" in service.logged(request_id=answer.headers["x-request-id"], level="error")[0]["traceback"]
    assert b"</html>" in service.client.file(whole, "report.html")


def test_fifty_files_wait_their_turn_while_all_else_is_answered(service, start):
    """The one drawing process is frozen, so they wait for as long as the test needs."""
    busy, other = (arcguard.Client(service.address, service.new_key(name)) for name in ("Busy", "Other"))
    keys = {name: service.new_key(name) for name in ("Busy", "Other")}
    jobs, theirs = [busy.wait(job["id"])["id"] for job in [busy.submit(ARITHMETIC) for _ in range(6)]], finished(other)
    name = job_files.names(ARITHMETIC["kind"])[0]
    api = start("api", database_url=service.database_url, max_drawings=1)
    busy, other = (arcguard.Client(api.url(), key) for key in keys.values())
    kept = busy.file(jobs[0], name)
    (drawer,) = drawers(process := psutil.Process(api.process.pid))
    with ThreadPoolExecutor(51) as pool:
        with frozen(drawer):
            waiting = [pool.submit(busy.file, job_id, name) for job_id in jobs[1:] * 10]
            until(lambda: len(process.net_connections("tcp")) > 50)
            busy.require_ready()
            assert (busy.job(jobs[1])["status"], busy.file(jobs[0], name)) == ("succeeded", kept)
            waiting.append(pool.submit(other.file, theirs, name))
            assert finished(busy, ARITHMETIC)
            assert (drawers(process), any(future.done() for future in waiting)) == ([drawer], False)
        assert {future.result() for future in waiting} == {kept}
    order = [line["job_id"] for line in drawn(api)]
    assert (sorted(order), order.index(theirs)) == (sorted([*jobs, theirs]), 2)

    with ThreadPoolExecutor(1) as pool, frozen(drawer):
        lost = pool.submit(other.file, theirs, "report.html")
        finished(busy)
        drawer.kill()
        with pytest.raises(arcguard.ServiceError, match=r"503: .* stopped"):
            lost.result()
    assert b"</html>" in other.file(theirs, "report.html")
    (drawer,) = drawers(process)
    process.kill()
    until(lambda: not alive([drawer]))
