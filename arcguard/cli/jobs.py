"""The commands about the jobs that a service holds."""

import sys
from contextlib import suppress
from datetime import datetime
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from arcguard.cli import terminal
from arcguard.cli.delivery import Delivery, wait_for
from arcguard.cli.options import ApiKey, AsJson, JobId, Out, RequirePass, Strict, Url
from arcguard.documents import DEFAULT_URL, Document, as_text
from arcguard.errors import JobError, printable

if TYPE_CHECKING:
    from arcguard.client import Client

Wait = Annotated[bool, typer.Option("--wait", help="Wait for the job to end.")]
_UNFINISHED = ("queued", "running")


def jobs(
    status: Annotated[
        Literal["queued", "running", "succeeded", "failed", "cancelled"] | None, typer.Option(help="Only these.")
    ] = None,
    verdict: Annotated[
        Literal["pass", "fail", "inconclusive", "not_applicable"] | None, typer.Option(help="Only these.")
    ] = None,
    kind: Annotated[str | None, typer.Option(help="Only this kind of study.")] = None,
    reference: Annotated[str | None, typer.Option(help="Only those with this reference.")] = None,
    tag: Annotated[list[str] | None, typer.Option(help="Only those with this tag; may be repeated.")] = None,
    limit: Annotated[int, typer.Option(min=1, max=10**9, help="The most to list.")] = 50,
    as_json: AsJson = False,
    url: Url = DEFAULT_URL,
    api_key: ApiKey = None,
) -> None:
    """List a service's jobs, newest first."""
    with _client(url, api_key) as client:
        matching = client.jobs(status=status, kind=kind, verdict=verdict, reference=reference, tags=tag or ())
        found = list(islice(matching, limit + 1))
    listed, width = found[:limit], max((len(job["kind"]) for job in found), default=0)
    rows = (
        f"{job['id']}  {_moment(job['created_at'])}  {_standing(job):<14}  {job['kind']:<{width}}  {_name(job)}"
        for job in listed
    )
    sys.stdout.write(as_text(listed) if as_json else "".join(f"{row.rstrip()}\n" for row in rows))
    if len(found) > limit:
        terminal.tell(f"These are the newest {limit}. --limit lists more.")
    elif not found:
        terminal.tell("No job matches." if status or verdict or kind or reference or tag else "There are no jobs.")


def status(
    job_id: JobId, wait: Wait = False, as_json: AsJson = False, url: Url = DEFAULT_URL, api_key: ApiKey = None
) -> None:
    """Say how far a job has come."""
    with _client(url, api_key) as client:
        job = client.job(job_id)
        if wait and job["status"] in _UNFINISHED:
            with suppress(JobError):
                wait_for(client, job)
            job = client.job(job_id)
    _show(job, as_json)


def result(
    job_id: JobId,
    wait: Wait = False,
    as_json: AsJson = False,
    out: Out = None,
    strict: Strict = False,
    require_pass: RequirePass = False,
    url: Url = DEFAULT_URL,
    api_key: ApiKey = None,
) -> None:
    """Print a job's result, and save its report and files."""
    delivery = Delivery(as_json, out, strict, require_pass)
    with _client(url, api_key) as client:
        job = client.job(job_id)
        if job["status"] in _UNFINISHED and not wait:
            raise RuntimeError(f"The job has no result yet: it is {_standing(job)}. --wait waits for it.")
        if job["status"] in ("failed", "cancelled"):
            raise JobError(job)
        delivery.prepare()
        delivery.follow(client, job)


def cancel(job_id: JobId, as_json: AsJson = False, url: Url = DEFAULT_URL, api_key: ApiKey = None) -> None:
    """Stop a job that is queued or running."""
    with _client(url, api_key) as client:
        _show(client.cancel(job_id), as_json)


def _client(url: str, api_key: str | None) -> "Client":
    from arcguard.client import Client  # httpx is slow to import

    return Client(url, api_key)


def _show(job: Document, as_json: bool) -> None:
    left = f", about {job['eta_s']:.0f} s left" if job["status"] == "running" and job["eta_s"] else ""
    facts = {
        "Job": job["id"],
        "Name": _name(job),
        "Kind": job["kind"],
        "Status": _standing(job) + left if job["status"] in _UNFINISHED else job["status"],
        "Verdict": job["verdict"],
        "Error": job["error"],
        "Reference": printable(job["reference"] or "", 200),
        "Tags": printable(", ".join(job["tags"]), 2000),
        "Submitted": _moment(job["created_at"]),
        "Ended": job["finished_at"] and _moment(job["finished_at"]),
    }
    sys.stdout.write(as_text(job) if as_json else "".join(f"{name}: {x}\n" for name, x in facts.items() if x))


def _standing(job: Document) -> str:
    return f"running, {int(100 * job['progress'])} %" if job["status"] == "running" else job["verdict"] or job["status"]


def _name(job: Document) -> str:
    return printable(job["name"], 200)


def _moment(text: str) -> str:
    """In local time."""
    return datetime.fromisoformat(text).astimezone().strftime("%Y-%m-%d %H:%M")
