"""Changes the port."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from mqbap.files.bollard_table import read_bollards
from mqbap.files.reading import read_fleet
from mqbap.model.closures import Closure
from mqbap.model.joining import Joining
from mqbap.model.port import Bollard, Crane
from mqbap.model.scenario import PORT_DETAILS, PORT_PARTS, Scenario
from mqbap.workspace.changes.editing import with_port
from mqbap.workspace.document import PlanDocument
from mqbap.workspace.storage import memory
from mqbap.workspace.tab.action import action
from mqbap.workspace.tab.session import Session

NO_ZONE = "declined time zone"


@action
def set_port(session: Session, port: Scenario, change: str) -> None:
    """Replace the port, or raise `InputError` if a call names a quay that the new port lacks."""
    stated = {key: getattr(port, key) for key in PORT_DETAILS if key in port.model_fields_set}
    parts = {key: getattr(port, key) for key in PORT_PARTS if getattr(port, key)}
    document = with_port(session.document, **{"closures": ()} | parts)
    session.commit(
        document.described(**{key: value for key, value in stated.items() if value}), change
    )


@action
def start_with_port(session: Session, port: Scenario, change: str) -> None:
    inputs = port.replace(name="New plan", settings=session.document.inputs.settings)
    session.commit(PlanDocument(inputs=inputs), change, as_new_plan=True)


@action
def rename_quays(session: Session, new_names: Mapping[str, str]) -> None:
    session.commit(session.document.with_quays_renamed(dict(new_names)), "Renamed a quay")
    # Tomorrow's list will still use the old name.
    session.from_store(lambda: memory.rename_quays(session.store, new_names))


@action
def join_quays(session: Session, names: Sequence[str], new_name: str) -> None:
    new_name = new_name.strip() or " to ".join([*names[:1], *names[-1:]])
    joining = Joining(session.document.inputs, names, new_name)
    session.commit(
        session.document.with_quays_joined(joining), f"Joined {len(names)} quays as {new_name}"
    )
    old_names = {name: new_name for name in names if name != new_name}
    session.from_store(lambda: memory.rename_quays(session.store, old_names))
    session.tell(f"{', '.join(names)} are now berths along {new_name}. Optimise to use the room.")


@action
def name_port(session: Session, name: str) -> None:
    if (name.strip() or None) != session.document.inputs.port_name:
        session.commit(session.document.described(port_name=name.strip()), "Named the port")


@action
def set_bollards(session: Session, by_quay: Mapping[str, Sequence[Bollard]]) -> None:
    def with_them(port: Scenario) -> Scenario:
        quays = [
            q.replace(bollards=by_quay[q.name]) if q.name in by_quay else q for q in port.quays
        ]
        return port.replace(quays=quays)

    document = session.document
    edited = (
        document.replace(inputs=with_them(document.inputs))
        if document.is_out_of_date
        else document.redrawn(with_them)
    )
    session.commit(edited, "Set bollards")


@action
def load_bollards(session: Session, quay: str, content: bytes, name: str) -> None:
    set_bollards(session, read_bollards(content, name, session.document.inputs.quays, quay))


@action
def set_cranes(session: Session, by_quay: Mapping[str, Sequence[Crane]]) -> None:
    """Replace a quay's cranes. The outages of a crane that is removed are removed too."""
    inputs = session.document.inputs
    quays = [quay.replace(cranes=by_quay.get(quay.name, quay.cranes)) for quay in inputs.quays]
    known = {(quay.name, crane.name) for quay in quays for crane in quay.cranes}
    closures = [c for c in inputs.closures if not c.crane or (c.quay, c.crane) in known]
    session.commit(
        with_port(session.document, quays=quays, closures=closures), "Changed the cranes"
    )


@action
def add_cranes(session: Session, quay: str, count: int, moves_per_hour: float) -> None:
    equipped = session.document.inputs.quay_by_name[quay].with_more_cranes(count, moves_per_hour)
    set_cranes(session, {quay: equipped.cranes})


@action
def add_closure(session: Session, closure: Closure) -> None:
    session.commit(
        session.document.with_inputs(closures=[*session.document.inputs.closures, closure]),
        f"Added {closure}",
    )
    session.tell(f"Added {closure}.")


@action
def set_currency(session: Session, currency: str) -> None:
    session.commit(session.document.described(currency=currency), f"Set the currency to {currency}")


@action
def set_time_zone(session: Session, time_zone: str | None) -> None:
    session.commit(
        session.document.described(time_zone=time_zone),
        f"Set the time zone to {time_zone or 'none'}",
    )


def has_declined_time_zone(session: Session) -> bool:
    return session.plan_id in (session.from_store(lambda: session.store.recall(NO_ZONE)) or {})


@action
def decline_time_zone(session: Session) -> None:
    session.from_store(lambda: session.store.remember(NO_ZONE, {session.plan_id: True}))


@action
def load_fleet(session: Session, content: bytes, name: str) -> None:
    fleet = read_fleet(content, name)
    session.from_store(lambda: memory.learn_vessels(session.store, fleet))
    session.tell(f"The fleet register has learned {len(fleet):,} ships from {name}.")


@action
def forget_vessel(session: Session, key: str) -> None:
    session.from_store(lambda: session.store.remember(memory.FLEET, {key: None}))


def first_day_planned(session: Session) -> datetime:
    """Return when something that repeats should start. A study may be of any date."""
    inputs = session.document.inputs
    return session.now or min(
        (ship.eta for ship in inputs.ships), default=session.clock(inputs.time_zone)
    )
