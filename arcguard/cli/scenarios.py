"""The commands that check and run a scenario. They import `core` and the client late, so that --help is quick."""

import os
import shlex
import sys
import tempfile
from pathlib import Path
from typing import Annotated

import typer

from arcguard.cli import terminal
from arcguard.cli.delivery import Delivery
from arcguard.cli.options import ApiKey, AsJson, Ask, File, Out, RequirePass, Sets, Strict, Url, Workers, example_names
from arcguard.documents import DEFAULT_URL, Document, as_text
from arcguard.errors import refusal
from arcguard.local import LocalJob, usable_cores


def check(
    file: File,
    changes: Sets = None,
    ask: Ask = None,
    as_json: AsJson = False,
    url: Annotated[str | None, typer.Option(help="Have this service check it, with its own limits and pace.")] = None,
    api_key: ApiKey = None,
) -> None:
    """Check a scenario and estimate its time, without running it."""
    from arcguard.cli.summaries import show_estimate

    scenario = read_scenario(file, changes, ask)
    if url is None:
        estimate = LocalJob(scenario).estimate.model_dump()
    else:
        from arcguard.client import Client

        with Client(url, api_key) as client:
            estimate = client.estimate(scenario)
    terminal.warn(estimate["warnings"])
    if as_json:
        sys.stdout.write(as_text(estimate))
    else:
        show_estimate(estimate)


def run(
    file: File,
    changes: Sets = None,
    ask: Ask = None,
    as_json: AsJson = False,
    out: Out = None,
    workers: Workers = None,
    strict: Strict = False,
    require_pass: RequirePass = False,
) -> None:
    """Run one scenario here, with no service."""
    job = LocalJob(read_scenario(file, changes, ask))
    delivery = Delivery(as_json, out, strict, require_pass, _command("run", file, changes, ask))
    delivery.prepare()
    terminal.warn(job.warnings)
    with terminal.progress_bar() as progress:
        result = job.run(workers, progress)
    terminal.warn(warning for warning in result["warnings"] if warning not in job.warnings)
    delivery.deliver(result)


def submit(
    file: File,
    changes: Sets = None,
    ask: Ask = None,
    url: Url = DEFAULT_URL,
    wait: Annotated[
        bool, typer.Option("--wait", help="Wait for the result. --out, --strict and --require-pass imply it.")
    ] = False,
    as_json: AsJson = False,
    out: Out = None,
    strict: Strict = False,
    require_pass: RequirePass = False,
    api_key: ApiKey = None,
    reference: Annotated[str | None, typer.Option(help="Your own name for the job.")] = None,
    tag: Annotated[list[str] | None, typer.Option(help="A tag for the job; may be repeated.")] = None,
    webhook_url: Annotated[str | None, typer.Option(help="Called when the job ends.")] = None,
    idempotency_key: Annotated[str | None, typer.Option(help="Makes it safe to repeat the command.")] = None,
) -> None:
    """Send a scenario to a service. Without --wait, print the job's id, or the whole job with --json."""
    from arcguard.client import Client

    scenario, delivery = read_scenario(file, changes, ask), Delivery(as_json, out, strict, require_pass)
    delivery.prepare()
    with Client(url, api_key) as client:
        job = client.submit(
            scenario, reference=reference, tags=tag or (), webhook_url=webhook_url, idempotency_key=idempotency_key
        )
        if wait or delivery.needs_the_result:
            terminal.tell(f"Submitted {client.url.rstrip('/')}/v1/jobs/{job['id']}")
            delivery.follow(client, job)
            return
    terminal.warn(job["warnings"])
    sys.stdout.write(as_text(job) if as_json else f"{job['id']}\n")


def example(
    name: Annotated[str | None, typer.Argument(help="The example to print.", autocompletion=example_names)] = None,
) -> None:
    """List the shipped examples, or print one."""
    from core.studies import examples

    listing = (f"{each:<18}{examples.scenario(each)['name']}\n" for each in examples.names())
    sys.stdout.write("".join(listing) if name is None else examples.text(name))


def tutorial(folder: Annotated[Path, typer.Argument(help="Where to put them.")] = Path("tutorial")) -> None:
    """Copy the tutorial's sample files and notebook into a folder."""
    samples = [file for file in (Path(__file__).parents[1] / "tutorial").iterdir() if file.is_file()]
    files = {folder / file.name: file.read_bytes() for file in samples}
    for path, content in files.items():
        if path.exists() and path.read_bytes() != content:
            raise refusal("FOLDER", "Copying would lose your changes to this file", str(path), "another folder")
    folder.mkdir(parents=True, exist_ok=True)
    for path, content in files.items():
        path.write_bytes(content)
    terminal.tell(f"Saved {', '.join(sorted(path.name for path in files))} in {folder}")
    terminal.tell(f"Next: arcguard run {shlex.quote(str(folder / 'filing.yaml'))}")


def demo(
    name: Annotated[str, typer.Argument(help="The example to run.", autocompletion=example_names)] = "starlink-like",
    out: Out = Path("out/demo"),
) -> None:
    """Start a temporary service, run an example through it, and stop it."""
    from arcguard.client import Client
    from arcguard.embedded.service import running_service
    from core.studies import examples

    scenario, delivery = examples.scenario(name), Delivery(False, out)
    delivery.prepare()
    os.environ.setdefault("ARCGUARD_LOG_LEVEL", "warning")
    terminal.tell("Starting PostgreSQL, Valkey, the API and the workers")
    with (
        tempfile.TemporaryDirectory(prefix="arcguard-demo-") as data_dir,
        running_service("127.0.0.1", 0, usable_cores(), Path(data_dir), None) as service,
        Client(service.url) as client,
    ):
        job = client.submit(scenario)
        terminal.tell(f"Submitted {client.url.rstrip('/')}/v1/jobs/{job['id']}")
        delivery.follow(client, job, service.supervisor.restart_stopped)


def read_scenario(file: str, texts: list[str] | None, ask: str | None) -> Document:
    """With --ask, the base is changed first, since the question's guesses start from its values."""
    from arcguard.changes import Change, own_fields
    from arcguard.sources import read_for_a_job

    changes, path = [Change.parse(text) for text in texts or ()], None if file == "-" else Path(file)
    if ask is None:
        return read_for_a_job(path, changes)
    from core.studies.asking import question

    own = own_fields(ask) - {"base"} | {"field", "values"}
    base = read_for_a_job(path, [change.outside_base() for change in changes if change.keys[0] not in own])
    given = {str(x.keys[0]): x.value for x in changes if x.keys[0] in own and len(x.keys) == 1}
    document = question(ask, base, given)
    for change in (change for change in changes if change.keys[0] in own and len(change.keys) > 1):
        change.apply(document)
    return document


def _command(name: str, file: str, changes: list[str] | None, ask: str | None) -> str | None:
    words = ["arcguard", name, file, *(word for change in changes or () for word in ("--set", change))]
    return None if ask or file == "-" else shlex.join(words)
