"""The commands that run a scenario."""

import os
import sys
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from arcguard.cli import terminal
from arcguard.cli.summaries import show_result
from arcguard.client import DEFAULT_URL, Client
from arcguard.local import LocalJob, usable_cores
from arcguard.sources import read
from core.formats.documents.json_text import MAX_BYTES, write_json
from core.formats.documents.reading import read_document
from core.models.inputs.errors import refusal
from core.studies import examples
from core.types import Document

NOT_PASSED = 3

File = Annotated[str, typer.Argument(help="A scenario as JSON or YAML, or - for standard input.", show_default=False)]
AsJson = Annotated[bool, typer.Option("--json", help="Print only JSON on standard output.")]
Out = Annotated[Path | None, typer.Option("--out", help="Save result.json and the job's other files in this folder.")]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with 3 if the verdict is fail or inconclusive.")]
Url = Annotated[str, typer.Option(envvar="ARCGUARD_URL", help="The service's address.")]
Workers = Annotated[int | None, typer.Option(min=1, max=1024, help="Cores to use.", show_default="all")]


@dataclass(frozen=True)
class Delivery:
    """What to do with a result."""

    as_json: bool
    folder: Path | None
    strict: bool

    def prepare(self) -> None:
        """Finds out now, and not after the run, whether the files can be saved."""
        if self.folder is not None:
            try:
                self.folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=self.folder).close()
            except OSError as error:
                raise refusal("--out", f"Cannot write in this folder: {error.strerror}", str(self.folder)) from None

    def deliver(
        self, scenario: Document, result: Document, names: Iterable[str], fetch: Callable[[str], bytes]
    ) -> None:
        if self.folder is not None:
            documents = {"result.json": result, "scenario.json": scenario}
            files = [*documents, *names]  # the result first, so that no later trouble loses it
            for name in files:
                content = write_json(documents[name]).encode() if name in documents else fetch(name)
                (self.folder / name).write_bytes(content)
        if self.as_json:
            sys.stdout.write(write_json(result))
        else:
            show_result(result)
        if self.folder is not None:
            terminal.tell(f"Saved {', '.join(files)} in {self.folder}")
        if self.strict and result["verdict"] in ("fail", "inconclusive"):
            raise typer.Exit(NOT_PASSED)


def run(file: File, as_json: AsJson = False, out: Out = None, workers: Workers = None, strict: Strict = False) -> None:
    """Run one scenario here, with no service."""
    from core.studies import job_files  # NumPy and SciPy are slow to import

    job, delivery = LocalJob(_scenario(file)), Delivery(as_json, out, strict)
    delivery.prepare()
    terminal.warn(job.warnings)
    with terminal.progress_bar() as progress:
        result = job.run(workers, progress)
    terminal.warn(warning for warning in result["warnings"] if warning not in job.warnings)
    scenario = job.scenario.document()
    delivery.deliver(scenario, result, job_files.names(result["kind"], result), job_files.maker(scenario, result))


def submit(
    file: File,
    url: Url = DEFAULT_URL,
    wait: Annotated[bool, typer.Option("--wait", help="Wait for the result. --out and --strict imply it.")] = False,
    as_json: AsJson = False,
    out: Out = None,
    strict: Strict = False,
    api_key: Annotated[str | None, typer.Option(envvar="ARCGUARD_API_KEY", help="Safer in the environment.")] = None,
    reference: Annotated[str | None, typer.Option(help="Your own name for the job.")] = None,
    tag: Annotated[list[str] | None, typer.Option(help="A tag for the job; may be repeated.")] = None,
    webhook_url: Annotated[str | None, typer.Option(help="Called when the job ends.")] = None,
    idempotency_key: Annotated[str | None, typer.Option(help="Makes it safe to repeat the command.")] = None,
) -> None:
    """Send a scenario to a service. Without --wait, print the job's id, or the whole job with --json."""
    scenario, delivery = _scenario(file), Delivery(as_json, out, strict)
    delivery.prepare()
    with Client(url, api_key) as client:
        job = client.submit(
            scenario, reference=reference, tags=tag or (), webhook_url=webhook_url, idempotency_key=idempotency_key
        )
        if wait or out or strict:
            _follow(client, job, delivery)
            return
    terminal.warn(job["warnings"])
    sys.stdout.write(write_json(job) if as_json else f"{job['id']}\n")


def example(name: Annotated[str | None, typer.Argument(help="The example to print.")] = None) -> None:
    """List the shipped examples, or print one."""
    listing = (f"{each:<18}{examples.scenario(each)['name']}\n" for each in examples.names())
    sys.stdout.write("".join(listing) if name is None else examples.text(name))


def demo(
    name: Annotated[str, typer.Argument(help="The example to run.")] = "starlink-like",
    out: Out = Path("out/demo"),
) -> None:
    """Start a temporary service, run an example through it, and stop it."""
    from arcguard.embedded.service import running_service

    scenario, delivery = examples.scenario(name), Delivery(False, out, False)
    delivery.prepare()
    os.environ.setdefault("ARCGUARD_LOG_LEVEL", "warning")
    terminal.tell("Starting PostgreSQL, Valkey, the API and the workers")
    with (
        tempfile.TemporaryDirectory(prefix="arcguard-demo-") as data_dir,
        running_service("127.0.0.1", 0, usable_cores(), Path(data_dir), None) as service,
        Client(service.url) as client,
    ):
        _follow(client, client.submit(scenario), delivery, service.supervisor.restart_stopped)


def _follow(client: Client, job: Document, delivery: Delivery, meanwhile: Callable[[], None] = lambda: None) -> None:
    terminal.tell(f"Submitted {client.url.rstrip('/')}/v1/jobs/{job['id']}")
    terminal.warn(job["warnings"])
    with terminal.progress_bar() as progress:

        def on_update(state: Document) -> None:
            meanwhile()
            progress(state["progress"])

        client.wait(job["id"], on_update=on_update)
    result = client.result(job["id"])
    terminal.warn(warning for warning in result["warnings"] if warning not in job["warnings"])
    names = [name for name in job["links"] if "." in name and Path(name).name == name]
    names += ["link.csv", "link.svg", "link.png"] if result.get("confirmation", result).get("link") else []
    delivery.deliver(client.scenario(job["id"]), result, names, lambda name: client.file(job["id"], name))


def _scenario(file: str) -> Document:
    if file != "-":
        return read(file, asides_only=True)
    given = read_document(sys.stdin.buffer.read(MAX_BYTES + 1))
    terminal.warn(given.warnings)
    return read(given.value, asides_only=True)
