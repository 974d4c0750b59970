"""Stores the partners whose systems may send or read events. A token is kept only as its hash."""

import secrets
from collections.abc import Sequence
from hashlib import sha256
from typing import Literal

from mqbap.files.dcsa.events import Event
from mqbap.files.edition.record import EditionFilter
from mqbap.model.base import Name, Record
from mqbap.workspace.storage.store import Store

_TOPIC, TOKEN_BYTES = "partner", 32


class Partner(Record):
    key: str
    name: Name
    may: Literal["read", "send"]
    only: EditionFilter = EditionFilter()
    is_withdrawn: bool = False

    @property
    def source(self) -> str:
        """Return the name of its calls. A new token for the same partner goes on with them."""
        return f"events {self.name} {self.only}"


def _key(token: str) -> str:
    return sha256(token.encode(errors="replace")).hexdigest()


def add_partner(store: Store, name: str, may: str, only: EditionFilter) -> str:
    """Return the partner's token. It cannot be found again."""
    token = secrets.token_urlsafe(TOKEN_BYTES)
    _save(store, Partner.parse({"key": _key(token), "name": name, "may": may, "only": only}))
    return token


def withdraw_partner(store: Store, partner: Partner) -> None:
    # It stays on record, so that restoring an older backup does not bring it back.
    _save(store, partner.replace(is_withdrawn=True))


def _save(store: Store, partner: Partner) -> None:
    store.remember(_TOPIC, {partner.key: partner.model_dump(mode="json")})


def partners(store: Store) -> list[Partner]:
    known = map(Partner.parse, store.recall(_TOPIC).values())
    return sorted((each for each in known if not each.is_withdrawn), key=lambda each: each.name)


def partner_with(store: Store, token: str) -> Partner | None:
    return next((each for each in partners(store) if each.key == _key(token)), None)


def events_of(store: Store, partner: Partner) -> dict[str, Event]:
    return {key: Event.model_validate(data) for key, data in store.recall(partner.source).items()}


def keep_events(store: Store, partner: Partner, new: Sequence[Event], gone: Sequence[str]) -> None:
    added = {event.key: event.model_dump(mode="json", exclude_defaults=True) for event in new}
    store.remember(partner.source, added | dict.fromkeys(gone))
