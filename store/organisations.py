"""Organisations. Each comes into being when it is first named."""

import base64
import secrets
from collections.abc import Mapping
from datetime import timedelta

from sqlalchemy import func, select
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.orm import Session

from store.tables import Organisation

LOCAL = "local"
"""Owns whatever is submitted while the service has no key."""


def next_number(session: Session, name: str) -> int:
    """Also locks the organisation until the transaction ends, so that its rows are made one at a time."""
    row = insert(Organisation).values(name=name, last_number=1)
    counted = row.on_conflict_do_update(index_elements=["name"], set_={"last_number": Organisation.last_number + 1})
    return session.scalars(counted.returning(Organisation.last_number)).one()


def webhook_secret(session: Session, name: str) -> str:
    """Made when it is first needed."""
    fresh = _new_secret()
    return _store_secret(session, name, fresh, {"webhook_secret": func.coalesce(Organisation.webhook_secret, fresh)})


def renew_webhook_secret(session: Session, name: str, overlap_s: float) -> str:
    """The secret that it replaces goes on signing too, for `overlap_s`. Any before that one stops at once."""
    fresh = _new_secret()
    changes = {
        "webhook_secret": fresh,
        "old_webhook_secret": Organisation.webhook_secret if overlap_s else None,
        "old_secret_ends_at": func.now() + timedelta(seconds=overlap_s),
    }
    return _store_secret(session, name, fresh, changes)


def signing_secrets(session: Session, name: str) -> list[str]:
    """The newest first."""
    current = webhook_secret(session, name)
    overlaps = select(Organisation.old_webhook_secret).where(Organisation.old_secret_ends_at > func.now())
    old = session.scalar(overlaps.where(Organisation.name == name))
    return [current, old] if old else [current]


def _new_secret() -> str:
    return "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()


def _store_secret(session: Session, name: str, fresh: str, changes: Mapping[str, object]) -> str:
    row = insert(Organisation).values(name=name, last_number=0, webhook_secret=fresh)
    stored = row.on_conflict_do_update(index_elements=["name"], set_=changes)
    return str(session.scalars(stored.returning(Organisation.webhook_secret)).one())
