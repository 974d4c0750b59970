"""What the port has learned: its ships, other names for its quays, and how each source writes."""

import json
from collections.abc import Iterable, Mapping, Sequence

from mqbap.model.fleet import Fleet, Vessel
from mqbap.model.ship import Ship
from mqbap.workspace.store import Store

FLEET, ALIASES, SOURCES = "fleet", "alias", "source"


def source_key(headers: Sequence[str]) -> str:
    """Lists with the same headers are taken to come from the same source."""
    return json.dumps(sorted(headers))


def fleet_of(store: Store) -> Fleet:
    return Fleet(map(Vessel.parse, store.recall(FLEET).values()))


def learn_vessels(store: Store, vessels: Iterable[Vessel]) -> None:
    """A new length keeps the draft that is on record."""
    known, changes = fleet_of(store), dict[str, object]()
    for vessel in (vessel for vessel in vessels if vessel.key):
        old = known.find(vessel.name, vessel.imo)
        new = Vessel.parse(_stated(old) | _stated(vessel)) if old else vessel
        if new != old:
            changes |= ({old.key: None} if old else {}) | {new.key: _stated(new)}
    if changes:
        store.remember(FLEET, changes)


def learn_ships(store: Store, ships: Iterable[Ship]) -> None:
    """Only lengths, since a draft changes from call to call."""
    measured = (ship for ship in ships if "length_m" not in ship.assumed)
    learn_vessels(store, (Vessel(name=s.name, imo=s.imo, length_m=s.length_m) for s in measured))


def rename_quays(store: Store, new_names: Mapping[str, str]) -> None:
    aliases = store.recall(ALIASES)
    followed = {given: new_names[quay] for given, quay in aliases.items() if quay in new_names}
    store.remember(ALIASES, followed | dict(new_names) | dict.fromkeys(new_names.values()))


def _stated(vessel: Vessel) -> dict[str, object]:
    return vessel.model_dump(exclude_none=True)
