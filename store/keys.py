"""API keys. Only a key's hash is kept; with 256 random bits in the key, a quick hash is enough."""

import hashlib
import secrets

from sqlalchemy import exists, func, select
from sqlalchemy.orm import Session

from store import audit
from store.audit import Actor
from store.tables import ApiKey

PREFIX = "arcguard_"


def create(session: Session, organisation: str, label: str = "", read_only: bool = False) -> str:
    """Returns the key itself, which cannot be had again."""
    key_id = secrets.token_hex(6)
    key = f"{PREFIX}{key_id}_{secrets.token_hex(32)}"
    audit.record(session, Actor(organisation), "created", "key", key_id, label)
    session.add(ApiKey(id=key_id, organisation=organisation, sha256=_hash(key), label=label, read_only=read_only))
    return key


def id_of(key_or_id: str) -> str:
    return key_or_id.removeprefix(PREFIX).partition("_")[0]


def find(session: Session, key: str) -> ApiKey | None:
    """None if it is unknown or revoked."""
    return session.scalar(select(ApiKey).filter_by(sha256=_hash(key), revoked_at=None))


def any_made(session: Session) -> bool:
    """A revoked key counts, so that revoking the last one never opens the service."""
    return bool(session.scalar(select(exists().select_from(ApiKey))))


def every(session: Session) -> list[ApiKey]:
    return list(session.scalars(select(ApiKey).order_by(ApiKey.organisation, ApiKey.created_at)))


def revoke(session: Session, key_id: str) -> ApiKey | None:
    key = session.get(ApiKey, key_id, with_for_update=True)
    if key is not None and key.revoked_at is None:
        key.revoked_at = session.scalar(select(func.now()))
        audit.record(session, Actor(key.organisation), "revoked", "key", key.id, key.label)
    return key


def _hash(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()
