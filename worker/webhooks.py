"""Tells an organisation that a job has ended, signed as the Standard Webhooks specification says."""

import asyncio
import base64
import hmac
import json
import logging
import ssl
import threading
import time
from datetime import UTC
from email.utils import parsedate_to_datetime

import httpx

from core.version import __version__
from store import logs, tls, webhooks
from store.database import DATABASE_DOWN, Database
from store.webhooks import TIMEOUT_S, Call, Failure

logger = logging.getLogger(__name__)

_PERIOD_S = 0.5
_MOST_AT_ONCE = 50
_NOT_LISTED = Failure("The host is not in the worker's ARCGUARD_WEBHOOK_HOSTS.")


def start_sender(database: Database, hosts: frozenset[str], trust: ssl.SSLContext) -> None:
    sender = _send_forever(database, hosts, trust)
    threading.Thread(target=asyncio.run, args=(sender,), name="webhooks", daemon=True).start()


def signature(secret: str, message_id: str, timestamp: str, body: bytes) -> str:
    key = base64.b64decode(secret.removeprefix("whsec_"))
    return "v1," + base64.b64encode(hmac.digest(key, f"{message_id}.{timestamp}.".encode() + body, "sha256")).decode()


async def _send_forever(database: Database, hosts: frozenset[str], trust: ssl.SSLContext) -> None:
    """Calls overlap, so that a slow receiver does not hold up the others."""
    sending = set[asyncio.Task[None]]()
    while True:
        try:
            for call in await asyncio.to_thread(webhooks.claim_due, database, _MOST_AT_ONCE - len(sending)):
                sending.add(task := asyncio.create_task(_deliver(database, hosts, trust, call)))
                task.add_done_callback(sending.discard)
        except DATABASE_DOWN:
            pass  # the reconciler reports it
        except Exception:  # nothing else would restart this thread
            logger.exception("Looking for webhooks failed")
        await asyncio.sleep(_PERIOD_S)


async def _deliver(database: Database, hosts: frozenset[str], trust: ssl.SSLContext, call: Call) -> None:
    with logs.about(job_id=call.job_id, attempt=call.attempt):
        failure = await _post(trust, call) if webhooks.is_permitted(call.url, hosts) else _NOT_LISTED
        if failure:
            logger.warning("Webhook failed: %s", failure.error)
        else:
            logger.info("Webhook sent")
        try:
            await asyncio.to_thread(webhooks.settle, database, call, failure)
        except DATABASE_DOWN:
            logger.warning("The database cannot be reached; the webhook will be sent again")


async def _post(trust: ssl.SSLContext, call: Call) -> Failure | None:
    """What went wrong, in words that quote neither the address nor the answer's body, which is never read."""
    body, message_id, timestamp = json.dumps(call.event).encode(), str(call.job_id), str(int(time.time()))
    headers = {
        "Content-Type": "application/json",
        "User-Agent": f"arcguard/{__version__}",
        "webhook-id": message_id,
        "webhook-timestamp": timestamp,
        "webhook-signature": " ".join(signature(secret, message_id, timestamp, body) for secret in call.secrets),
    }
    try:
        async with (
            asyncio.timeout(TIMEOUT_S),
            httpx.AsyncClient(verify=trust, trust_env=False, follow_redirects=False, timeout=None) as client,
            client.stream("POST", call.url, content=body, headers=headers) as response,
        ):
            status, retry_after = response.status_code, response.headers.get("retry-after", "")
    except TimeoutError:
        return Failure(f"The receiver did not answer in {TIMEOUT_S} s.")
    except (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError) as error:
        return Failure(f"The call failed ({tls.reason(error)}).")
    if 200 <= status < 300:
        return None
    remark = " Redirects are never followed." * (300 <= status < 400) + " It is not tried again." * (status == 410)
    return Failure(f"The receiver answered {status}.{remark}", status, retry_after_s(retry_after, time.time()))


def retry_after_s(header: str, now_s: float) -> float:
    """Seconds or a date (RFC 9110 §10.2.3); 0 if it is neither."""
    if header.isascii() and header.isdigit():
        return float(header)
    try:
        date = parsedate_to_datetime(header)
        return max(date.replace(tzinfo=date.tzinfo or UTC).timestamp() - now_s, 0)
    except (ValueError, OverflowError):
        return 0
