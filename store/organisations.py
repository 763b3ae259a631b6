"""Organisations. Each comes into being when it is first named."""

import base64
import secrets

from sqlalchemy import func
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


def webhook_secret(session: Session, name: str, renew: bool = False) -> str:
    fresh = "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()
    kept = fresh if renew else func.coalesce(Organisation.webhook_secret, fresh)
    row = insert(Organisation).values(name=name, last_number=0, webhook_secret=fresh)
    stored = row.on_conflict_do_update(index_elements=["name"], set_={"webhook_secret": kept})
    return str(session.scalars(stored.returning(Organisation.webhook_secret)).one())
