"""A client of the HTTP service."""

import os
import re
import ssl
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Self
from urllib.parse import quote

import httpx

from arcguard import notebook
from arcguard.documents import DEFAULT_URL, Document, Source, opened, to_send
from arcguard.errors import InputError, JobError, Problem, ServiceError, refusal
from arcguard.results import Result

_OUTAGE_S, _LONG_POLL_S, _TURN_AND_WORK_S = 60, 20, 600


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
        api_key = (api_key or "").strip()
        if not (api_key.isascii() and api_key.isprintable()):  # the library's own error would quote it
            raise refusal("api_key", "Has a character that no key has", None, "a key from `arcguard keys create`")
        headers = {"Authorization": f"Bearer {api_key}"} if api_key else {}
        self._api_key, self._timeout_s = api_key, timeout_s
        local = address.host in ("127.0.0.1", "localhost", "::1")  # never by way of a proxy in the environment
        trust = _trust() if address.scheme == "https" else True
        self._http = httpx.Client(
            base_url=address, headers=headers, timeout=timeout_s, trust_env=not local, verify=trust
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

    def run(
        self, scenario: Source, *, timeout_s: float | None = None, progress: Callable[[float], None] | None = None
    ) -> Result:
        """Submits a scenario, waits, and returns its result. `progress` is called with the fraction done."""
        job = self.wait(self.submit(scenario)["id"], timeout_s=timeout_s, on_update=_telling(progress))
        return self.result(job["id"])

    def submit(
        self,
        scenario: Source,
        *,
        reference: str | None = None,
        tags: Iterable[str] = (),
        webhook_url: str | None = None,
        idempotency_key: str | None = None,
    ) -> Document:
        """Sent again with the same `idempotency_key`, it returns the same job and queues nothing."""
        if idempotency_key is not None and not re.fullmatch(r"[!-~]([ -~]*[!-~])?", idempotency_key):
            raise refusal("idempotency_key", "Cannot go in a header", idempotency_key, "printable ASCII")
        query = _given(reference=reference, tag=_listed(tags), webhook_url=webhook_url)
        return self._post("/v1/jobs", scenario, query, _given(**{"Idempotency-Key": idempotency_key}))

    def estimate(self, scenario: Source) -> Document:
        """Checks a scenario, and says how long it would take, without queueing it."""
        return self._post("/v1/estimates", scenario)

    def job(self, job_id: str, *, wait_s: float = 0) -> Document:
        """With `wait_s`, the answer waits up to that long for the job to end."""
        return self._json("GET", _job_path(job_id), params={"wait": wait_s}, timeout=self._timeout_s + wait_s)

    def jobs(
        self,
        *,
        status: str | None = None,
        kind: str | None = None,
        verdict: str | None = None,
        reference: str | None = None,
        tags: Iterable[str] = (),
    ) -> Iterator[Document]:
        """Every matching job, newest first."""
        query = _given(status=status, kind=kind, verdict=verdict, reference=reference, tag=_listed(tags))
        while True:
            page = self._json("GET", "/v1/jobs", params=query)
            yield from page["items"]
            if page["next_cursor"] is None:
                return
            query["cursor"] = page["next_cursor"]

    def wait(
        self, job_id: str, *, timeout_s: float | None = None, on_update: Callable[[Document], None] | None = None
    ) -> Document:
        """The job once it has succeeded. Raises JobError or TimeoutError, and rides out a restart of the service.

        Without `on_update`, a notebook shows a bar.
        """
        if on_update:
            return self._wait(job_id, timeout_s, on_update)
        with notebook.progress_bar() as show:
            return self._wait(job_id, timeout_s, _telling(show))

    def _wait(self, job_id: str, timeout_s: float | None, on_update: Callable[[Document], None] | None) -> Document:
        started = answered = time.monotonic()
        while True:
            waited_s = time.monotonic() - started
            wait_s = min(0.2 + waited_s / 50, 1) if on_update else _LONG_POLL_S
            wait_s = wait_s if timeout_s is None else min(wait_s, max(timeout_s - waited_s, 0))
            try:
                job, answered = self.job(job_id, wait_s=round(wait_s, 3)), time.monotonic()
            except ServiceError as error:
                if error.status not in (None, 429, 502, 503, 504) or time.monotonic() - answered > _OUTAGE_S + wait_s:
                    raise
                time.sleep(0.5)
            else:
                if on_update:
                    on_update(job)
                if job["status"] == "succeeded":
                    return job
                if job["status"] in ("failed", "cancelled"):
                    raise JobError(job)
            if timeout_s is not None and time.monotonic() - started >= timeout_s:
                raise TimeoutError(f"Job {job_id} has not finished after {timeout_s:g} s; it has not been cancelled.")

    def result(self, job_id: str) -> Result:
        return Result(self._json("GET", _job_path(job_id, "result")), _Held(self, str(job_id)))

    def answer(self, job_id: str) -> Document:
        """The few lines with which the job's report opens, and the jobs that could follow it."""
        return self._json("GET", _job_path(job_id, "answer"))

    def scenario(self, job_id: str) -> Document:
        """The job's scenario, with every default filled in."""
        return self._json("GET", _job_path(job_id, "scenario"))

    def file(self, job_id: str, name: str) -> bytes:
        """One of the job's files, such as "cdf.csv" or "cdf.png"."""
        return self._request("GET", _job_path(job_id, name), timeout=self._timeout_s + _TURN_AND_WORK_S).content

    def cancel(self, job_id: str) -> Document:
        return self._json("POST", _job_path(job_id, "cancel"))

    def delete(self, job_id: str) -> None:
        self._request("DELETE", _job_path(job_id))

    def add_mask(
        self, path: str | os.PathLike[str], *, mask_id: int | None = None, frequency_ghz: float | None = None
    ) -> Document:
        """Stores an S.1503 mask, zipped or not. A scenario may then give {"id": …} as its `mask`, or in `masks`.

        Where the file holds several, `mask_id` or `frequency_ghz` chooses.
        """
        query = _given(mask_id=mask_id, frequency_ghz=frequency_ghz)
        with opened(path) as file:
            return self._json(
                "POST", "/v1/masks", content=file, params=query, timeout=self._timeout_s + _TURN_AND_WORK_S
            )

    def add_ngso_system(self, ngso: Source) -> Document:
        """Stores an `ngso` object. A scenario may then give {"id": …} in its place."""
        return self._post("/v1/ngso-systems", ngso)

    def add_gso_network(self, gso: Source) -> Document:
        """Stores a `gso` object. A scenario may then give {"id": …} in its place."""
        return self._post("/v1/gso-networks", gso)

    def webhook_secret(self, *, renew: bool = False, overlap_s: int = 0) -> str:
        """The secret that signs this organisation's webhooks. After `renew`, so does the old one for `overlap_s`."""
        if renew:
            return str(self._json("POST", "/v1/webhook-secret", params={"overlap_s": overlap_s})["secret"])
        return str(self._json("GET", "/v1/webhook-secret")["secret"])

    def require_ready(self) -> None:
        """Raises ServiceError unless the service, its database and its broker all answer."""
        self._json("GET", "/readyz")

    def _post(
        self, path: str, source: Source, query: Document | None = None, headers: Document | None = None
    ) -> Document:
        headers = {"Content-Type": "application/json", **(headers or {})}
        return self._json("POST", path, content=to_send(source), params=query, headers=headers)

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
        if response.status_code in (413, 422) or problem.get("errors"):
            fields = [Problem(e["path"], e["message"], e["value"], e["allowed"]) for e in problem.get("errors", [])]
            raise InputError(*fields or [Problem("", detail.rstrip("."))])
        raise ServiceError(f"The service answered {response.status_code}: {detail}", response.status_code)


@dataclass(frozen=True)
class _Held:
    """The origin of a result that a service holds. It outlives its client; a pickle of it leaves out the key."""

    client: Client
    job_id: str

    def scenario(self) -> Document:
        with self._open() as client:
            return client.scenario(self.job_id)

    def names(self, result: Document) -> list[str]:
        """Only plain names, since files are saved under them."""
        with self._open() as client:
            links = client.job(self.job_id)["links"]
            names = client.answer(self.job_id)["files"] if "answer" in links else links  # release 0.1.0 has none
        return [name for name in names if re.fullmatch(r"[\w-]+(\.[\w-]+)+", name)]

    def answer(self, result: Document) -> Document:
        with self._open() as client:
            return client.answer(self.job_id)

    def files(self, result: Document, names: list[str]) -> Iterator[bytes]:
        with self._open() as client:
            yield from (client.file(self.job_id, name) for name in names)

    def __deepcopy__(self, _: object) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return _held_at, (self.client.url, self.job_id)

    @contextmanager
    def _open(self) -> Iterator[Client]:
        if self.client._http.is_closed:
            with Client(self.client.url, self.client._api_key, timeout_s=self.client._timeout_s) as client:
                yield client
        else:
            yield self.client


def _held_at(url: str, job_id: str) -> _Held:
    with Client(url) as client:
        return _Held(client, job_id)


def _telling(progress: Callable[[float], None] | None) -> Callable[[Document], None] | None:
    return None if progress is None else lambda job: progress(job["progress"])


def _trust() -> ssl.SSLContext | bool:
    if not (ca_file := os.environ.get("ARCGUARD_CA_FILE")):
        return True
    context = httpx.create_ssl_context()
    try:
        context.load_verify_locations(ca_file)
    except OSError:
        raise refusal("ARCGUARD_CA_FILE", "Cannot be read", ca_file, "a file of certificates in PEM form") from None
    return context


def _given(**values: Any) -> Document:
    return {name: value for name, value in values.items() if value is not None}


def _listed(tags: Iterable[str]) -> list[str]:
    return [tags] if isinstance(tags, str) else list(tags)


def _job_path(*segments: str) -> str:
    return "/v1/jobs/" + "/".join(quote(str(segment), safe="") for segment in segments)
