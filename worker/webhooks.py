"""Tells an organisation that a job has ended, signed as the Standard Webhooks specification says."""

import asyncio
import base64
import hmac
import json
import logging
import ssl
import threading
import time

import httpx

from core.version import __version__
from store import logs, tls, webhooks
from store.database import DATABASE_DOWN, Database
from store.webhooks import Call

logger = logging.getLogger(__name__)

_PERIOD_S, _TIMEOUT_S = 0.5, 10
_MOST_AT_ONCE = 50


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
        permitted = webhooks.is_permitted(call.url, hosts)
        error = await _post(trust, call) if permitted else "The host is not in the worker's ARCGUARD_WEBHOOK_HOSTS."
        logger.log(logging.WARNING if error else logging.INFO, "Webhook %s", f"failed: {error}" if error else "sent")
        try:
            await asyncio.to_thread(webhooks.settle, database, call, error)
        except DATABASE_DOWN:
            logger.warning("The database cannot be reached; the webhook will be sent again")


async def _post(trust: ssl.SSLContext, call: Call) -> str | None:
    """What went wrong, in words that quote neither the address nor the answer, which is never read."""
    body, message_id, timestamp = json.dumps(call.event).encode(), str(call.job_id), str(int(time.time()))
    headers = {
        "Content-Type": "application/json",
        "User-Agent": f"arcguard/{__version__}",
        "webhook-id": message_id,
        "webhook-timestamp": timestamp,
        "webhook-signature": signature(call.secret, message_id, timestamp, body),
    }
    try:
        async with (
            asyncio.timeout(_TIMEOUT_S),
            httpx.AsyncClient(verify=trust, trust_env=False, follow_redirects=False, timeout=None) as client,
            client.stream("POST", call.url, content=body, headers=headers) as response,
        ):
            status = response.status_code
    except TimeoutError:
        return f"The receiver did not answer in {_TIMEOUT_S} s."
    except (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError) as error:
        return f"The call failed ({tls.reason(error)})."
    redirect = " Redirects are never followed." if 300 <= status < 400 else ""
    return None if 200 <= status < 300 else f"The receiver answered {status}.{redirect}"
