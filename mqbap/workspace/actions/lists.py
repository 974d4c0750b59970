"""Taking in a list of arrivals: uploading it, answering what it leaves open, and planning it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from mqbap.files.intake.table import find_table
from mqbap.files.reading import Loaded, open_content, read_fleet, read_port, title_of
from mqbap.model.errors import InputError
from mqbap.model.fleet import Fleet, Vessel
from mqbap.model.identity import CallKey, with_known_ids
from mqbap.model.ship import Ship
from mqbap.model.suspicions import suspicions
from mqbap.workspace import editing, memory
from mqbap.workspace.actions.planning import plan_afresh, propose_edit
from mqbap.workspace.desk import Desk, action
from mqbap.workspace.draft import Answers, Draft, added_header, port_for_new_calls
from mqbap.workspace.work import Work

MOST_WARNINGS = 5


@action
def begin_own_port(desk: Desk) -> None:
    """The next list starts a new port."""
    desk.wants_own_port, desk.draft = True, None


@action
def upload(desk: Desk, content: bytes, name: str) -> None:
    """A list becomes the desk's draft. A workbook or scenario from mqbap is opened at once."""
    opened = open_content(content, name)
    if isinstance(opened, Loaded):
        _restore(desk, opened, name)
        return
    table, store = find_table(opened, name), desk.store
    source = (desk.from_store(lambda: store.recall(memory.SOURCES)) or {}).get(
        memory.source_key(table.headers), {}
    )
    aliases = desk.from_store(lambda: store.recall(memory.ALIASES)) or {}
    fleet = desk.from_store(lambda: memory.fleet_of(store)) or Fleet()
    answers = Answers.parse(source | {"aliases": aliases, "is_remembered": bool(source)})
    draft = Draft(
        name, content, opened, table, port_for_new_calls(desk.work.inputs), fleet, answers
    )
    if answers.defaults.get("preferred_quay") not in (None, *draft.home.quay_by_name):
        draft = draft.answering(
            defaults={f: v for f, v in answers.defaults.items() if f != "preferred_quay"}
        )
    if desk.wants_own_port or (draft.is_at_limassol and not draft.arrivals.names_known_quays):
        draft = draft.answering(is_new_port=True)
    _review(desk, draft)


@action
def answer(desk: Desk, **answers: Any) -> None:
    """Any of the fields of `Answers`."""
    _review(desk, _draft(desk).answering(**answers))


@action
def choose_column(desk: Desk, field: str, header: str | None) -> None:
    chosen = _draft(desk).answers.columns
    others = {name: h for name, h in chosen.items() if h is None or h != header}
    answer(desk, columns=others | {field: header})


@action
def fill_by_hand(desk: Desk, field: str) -> None:
    """Row by row, in a new column if the list has none for it."""
    draft = _draft(desk)
    answer(desk, by_hand=[*draft.answers.by_hand, field])
    if field not in draft.arrivals.mapping:
        added = [*draft.answers.added_columns, field]
        answer(
            desk, added_columns=added, columns=draft.answers.columns | {field: added_header(field)}
        )


@action
def correct_rows(desk: Desk, cells: Mapping[int, dict[str, str]], left_out: Iterable[int]) -> None:
    old = _draft(desk).answers
    merged = {row: old.cells.get(row, {}) | new for row, new in cells.items()}
    answer(desk, cells=old.cells | merged, left_out=[*old.left_out, *left_out])


@action
def give_lengths(desk: Desk, vessels: Iterable[Vessel]) -> None:
    """The fleet register keeps them, even if this list is never planned."""
    draft, vessels = _draft(desk), list(vessels)
    desk.from_store(lambda: memory.learn_vessels(desk.store, vessels))
    _review(desk, replace(draft, fleet=Fleet([*draft.fleet, *vessels])).answering())


@action
def give_fleet_table(desk: Desk, content: bytes, name: str) -> None:
    give_lengths(desk, read_fleet(content, name))


@action
def give_berth_table(desk: Desk, content: bytes, name: str) -> None:
    draft = _draft(desk)
    new = [q for q in read_port(content, name).quays if q.name not in draft.port.quay_by_name]
    answer(desk, quays=[*draft.answers.quays, *new])


@action
def cancel_review(desk: Desk) -> None:
    desk.draft, desk.wants_own_port = None, False


@action
def review_again(desk: Desk) -> None:
    desk.draft = desk.last_draft


@action
def plan_list(desk: Desk) -> None:
    """As a new plan. The present one stays under Saved plans."""
    draft = _ready(desk)
    inputs = draft.port.replace(
        name=title_of(draft.name), ships=draft.arrivals.ships, doubts=draft.doubts
    )
    work = Work(inputs=inputs, since=draft.answers.since, until=draft.answers.until)
    desk.commit(work, f"Read {draft.name}", as_new_plan=True)
    _finish(desk, draft)
    plan_afresh(desk)


@action
def update_from_list(desk: Desk) -> None:
    draft, current = _ready(desk), desk.work
    work = current.with_inputs(
        quays=[*current.inputs.quays, *draft.answers.quays], doubts=draft.doubts
    )
    read = {"pin" if name.startswith("pin_") else name for name in draft.arrivals.mapping}
    given = (read | {"handling_min", "details"}) & set(Ship.model_fields)
    propose_edit(desk, *editing.with_newer_list(work, matched(current, draft), given), current.now)
    _finish(desk, draft)


def matched(work: Work, draft: Draft) -> list[Ship]:
    return with_known_ids([CallKey.of(ship) for ship in work.inputs.ships], draft.arrivals.ships)


def _draft(desk: Desk) -> Draft:
    if desk.draft is None:
        raise InputError("That list is no longer under review. Upload it again.")
    return desk.draft


def _ready(desk: Desk) -> Draft:
    if not (draft := _draft(desk)).is_ready:
        raise InputError(f"{draft.name} still has open questions. Answer them first.")
    return draft


def _review(desk: Desk, draft: Draft) -> None:
    # Read first, so that a refusal leaves the review as it was.
    if draft.arrivals:
        desk.draft = draft


def _finish(desk: Desk, draft: Draft) -> None:
    def remember() -> None:
        source = memory.source_key(draft.found.headers)
        desk.store.remember(memory.SOURCES, {source: draft.lasting_answers})
        desk.store.remember(memory.ALIASES, draft.answers.aliases)
        memory.learn_ships(desk.store, draft.arrivals.ships)

    desk.from_store(remember)
    desk.draft, desk.last_draft, desk.wants_own_port = None, draft, False


def _restore(desk: Desk, loaded: Loaded, name: str) -> None:
    work = Work(inputs=loaded.scenario)
    desk.commit(
        work.with_plan(loaded.plan) if loaded.plan else work, f"Opened {name}", as_new_plan=True
    )
    desk.draft, desk.wants_own_port = None, False
    for text in loaded.notes[:MOST_WARNINGS]:
        desk.tell(text)
    for _, text in list(suspicions(loaded.scenario.ships))[:MOST_WARNINGS]:
        desk.tell(text, "warning")
    if not loaded.plan:
        plan_afresh(desk)
