"""A client of the HTTP service."""

import json
import os
import time
from collections.abc import Callable, Iterator
from typing import Any, Self
from urllib.parse import quote

import httpx

from arcguard.sources import Source, opened, read
from core.inputs.errors import InputError, Problem, refusal
from core.types import Document

DEFAULT_URL = "http://127.0.0.1:8000"
_OUTAGE_S = 60


class ServiceError(RuntimeError):
    """The service refused a request, or could not be reached (then `status` is None)."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class JobError(RuntimeError):
    """A job failed or was cancelled; `job` is its last state."""

    def __init__(self, job: Document) -> None:
        ending = f"failed: {job['error']}" if job["status"] == "failed" else "was cancelled."
        super().__init__(f"Job {job['id']} {ending}")
        self.job = job


class Client:
    """Jobs, results and submissions come back as dictionaries. A refused input raises InputError."""

    def __init__(self, url: str = DEFAULT_URL, api_key: str | None = None, *, timeout_s: float = 60) -> None:
        self.url = url
        try:
            address = httpx.URL(url)
        except httpx.InvalidURL:
            address = httpx.URL()
        if address.scheme not in ("http", "https") or not address.host:
            raise refusal("url", "Not a service's address", url, f"an address such as {DEFAULT_URL}")
        headers = {"Authorization": f"Bearer {api_key}"} if api_key else {}
        local = address.host in ("127.0.0.1", "localhost", "::1")  # never by way of a proxy in the environment
        self._http = httpx.Client(base_url=address, headers=headers, timeout=timeout_s, trust_env=not local)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

    def run(self, scenario: Source, *, timeout_s: float | None = None) -> Document:
        """Submits a scenario, waits, and returns its result."""
        return self.result(self.wait(self.submit(scenario)["id"], timeout_s=timeout_s)["id"])

    def submit(self, scenario: Source) -> Document:
        return self._post("/v1/jobs", scenario)

    def estimate(self, scenario: Source) -> Document:
        """Checks a scenario, and says how long it would take, without queueing it."""
        return self._post("/v1/estimates", scenario)

    def job(self, job_id: str) -> Document:
        return self._json("GET", _job_path(job_id))

    def jobs(
        self, *, status: str | None = None, kind: str | None = None, verdict: str | None = None
    ) -> Iterator[Document]:
        """Every matching job, newest first."""
        query = {"status": status, "kind": kind, "verdict": verdict}
        while True:
            page = self._json("GET", "/v1/jobs", params={name: value for name, value in query.items() if value})
            yield from page["items"]
            if page["next_cursor"] is None:
                return
            query["cursor"] = page["next_cursor"]

    def wait(
        self, job_id: str, *, timeout_s: float | None = None, on_update: Callable[[Document], None] | None = None
    ) -> Document:
        """The job once it has succeeded. Raises JobError or TimeoutError, and rides out a restart of the service."""
        started = answered = time.monotonic()
        while True:
            try:
                job, answered = self.job(job_id), time.monotonic()
            except ServiceError as error:
                if error.status not in (None, 502, 503, 504) or time.monotonic() - answered > _OUTAGE_S:
                    raise
            else:
                if on_update:
                    on_update(job)
                if job["status"] == "succeeded":
                    return job
                if job["status"] in ("failed", "cancelled"):
                    raise JobError(job)
            waited_s = time.monotonic() - started
            if timeout_s is not None and waited_s > timeout_s:
                raise TimeoutError(f"Job {job_id} has not finished after {timeout_s:g} s; it has not been cancelled.")
            time.sleep(min(0.05 + waited_s / 50, 1))

    def result(self, job_id: str) -> Document:
        return self._json("GET", _job_path(job_id, "result"))

    def scenario(self, job_id: str) -> Document:
        """The job's scenario, with every default filled in."""
        return self._json("GET", _job_path(job_id, "scenario"))

    def file(self, job_id: str, name: str) -> bytes:
        """One of the job's files, such as "cdf.csv" or "cdf.png"."""
        return self._request("GET", _job_path(job_id, name)).content

    def cancel(self, job_id: str) -> Document:
        return self._json("POST", _job_path(job_id, "cancel"))

    def delete(self, job_id: str) -> None:
        self._request("DELETE", _job_path(job_id))

    def add_mask(self, path: str | os.PathLike[str]) -> Document:
        """Stores an S.1503 pfd mask, zipped or not. A `mask_epfd` scenario may then give {"id": …} as its `mask`."""
        with opened(path) as file:
            return self._json("POST", "/v1/masks", content=file)

    def add_ngso_system(self, ngso: Source) -> Document:
        """Stores an `ngso` object. A scenario may then give {"id": …} in its place."""
        return self._post("/v1/ngso-systems", ngso)

    def add_gso_network(self, gso: Source) -> Document:
        """Stores a `gso` object. A scenario may then give {"id": …} in its place."""
        return self._post("/v1/gso-networks", gso)

    def _post(self, path: str, source: Source) -> Document:
        return self._json("POST", path, content=json.dumps(read(source)), headers={"Content-Type": "application/json"})

    def _json(self, method: str, path: str, **options: Any) -> Document:
        response = self._request(method, path, **options)
        try:
            document: Document = response.json()
        except ValueError:
            raise ServiceError(
                f"What answers at {self.url} is not an Arcguard service.", response.status_code
            ) from None
        return document

    def _request(self, method: str, path: str, **options: Any) -> httpx.Response:
        try:
            response = self._http.request(method, path, **options)
        except httpx.TransportError as error:
            raise ServiceError(
                f"Cannot reach a service at {self.url} ({error}). Is `arcguard serve` running?"
            ) from None
        if response.is_success:
            return response
        problem = response.json() if response.headers.get("content-type") == "application/problem+json" else {}
        detail = problem.get("detail", response.reason_phrase)
        if response.status_code in (413, 422):
            fields = [Problem(e["path"], e["message"], e["value"], e["allowed"]) for e in problem.get("errors", [])]
            raise InputError(*fields or [Problem("", detail.rstrip("."))])
        raise ServiceError(f"The service answered {response.status_code}: {detail}", response.status_code)


def _job_path(*segments: str) -> str:
    return "/v1/jobs/" + "/".join(quote(str(segment), safe="") for segment in segments)
