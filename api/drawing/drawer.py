"""Draws one file at a time, until its input closes.

Each order is a line of JSON. The answer is a line with an HTTP status and a length, and then that many bytes.
"""

import json
import logging
import os
import signal
import sys
from functools import cache
from http import HTTPStatus
from uuid import UUID

from core.studies import job_files
from store import files, logs
from store.database import DATABASE_DOWN, Database

logger = logging.getLogger(__name__)

_database = cache(Database)


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the API, which then ends this
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # nothing that a library prints may end up in a file
    for line in sys.stdin:
        order = json.loads(line)
        logs.configure(order["log_level"])
        with logs.about(request_id=order["request_id"], job_id=order["job_id"]):
            status, content = _answer(order["database_url"], UUID(order["job_id"]), order["name"], order["keep"])
        answers.writelines([b"%d %d\n" % (status, len(content)), content])
        answers.flush()


def _answer(database_url: str, job_id: UUID, name: str, keep: bool) -> tuple[HTTPStatus, bytes]:
    try:
        content = _draw(_database(database_url), job_id, name, keep)
    except DATABASE_DOWN:
        return HTTPStatus.SERVICE_UNAVAILABLE, b""
    except Exception:
        logger.exception("Drawing %s failed", name)
        return HTTPStatus.INTERNAL_SERVER_ERROR, b""
    return (HTTPStatus.NOT_FOUND, b"") if content is None else (HTTPStatus.OK, content)


def _draw(database: Database, job_id: UUID, name: str, keep: bool) -> bytes | None:
    """None if the job has been deleted. The files inside a report or a bundle are reused and kept as well."""
    with database.transaction() as session:
        if (content := files.one(session, job_id, name)) is not None:
            return content
        sources, kept = files.sources(session, job_id), files.every(session, job_id)
    if sources is None:
        return None
    made = dict(kept)
    content = job_files.maker(*sources, made)(name)
    logger.info("Drew %s", name)
    try:
        if keep:
            files.keep(database, job_id, {each: made[each] for each in made.keys() - kept.keys()})
    except DATABASE_DOWN:
        logger.warning("%s could not be kept, and will be drawn again", name)
    return content
