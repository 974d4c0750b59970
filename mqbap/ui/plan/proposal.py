"""Shows a proposal: the news, each piece of which can be declined, and what would change."""

from collections.abc import Iterator, Sequence
from functools import partial

import streamlit as st

from mqbap.analysis.differences import Change, cause_of_move, change_rows
from mqbap.ui.plan.alerts import fault_item
from mqbap.ui.plan.to_do_item import Item, lighting, ship_lines
from mqbap.ui.shared.bound import bound
from mqbap.ui.shared.tab import as_callback, confirm_button, current_session
from mqbap.ui.shared.widgets import escape_markdown, table
from mqbap.workspace.actions import proposals
from mqbap.workspace.changes.news import ADDED, BY_HAND, CANCELLED, News, Pending
from mqbap.workspace.document import PlanDocument
from mqbap.workspace.tab.session import Session

NEWS_PER_PAGE, MOST_SHOWN, MOST_EXPLAINED = 12, 30, 300
WEIGHTY = (CANCELLED, "actual", ADDED, "eta")


def proposal_items(session: Session) -> Iterator[Item]:
    if not (proposal := session.proposal):
        return
    document, pending = session.document, proposals.pending_of(session)
    changes = proposals.proposed_changes(document, proposal)
    count = proposals.count_changed_calls(changes, document, proposal)
    title = f"Proposed re-plan: {proposals.format_count(count)}"
    if pending.optimises and not pending.news:
        title = proposals.format_saving(document, proposal, count)

    def buttons() -> None:
        confirm_button("Accept", proposals.accept_proposal, type="primary")
        confirm_button("Discard", proposals.discard_proposal)

    def details() -> None:
        if pending.news:
            _news(pending.news)
        if changes:
            _changes(changes, document, proposal, pending)

    # It comes first, so that it is read before Accept is pressed.
    if warnings := proposal.report.warnings:
        heading = (
            "**This re-plan cannot solve these,** as it moves no ship that has berthed or is "
            "pinned."
        )
        yield fault_item("warning", heading, warnings)
    text = f"**{escape_markdown(title)}.** Dashed outlines show the old places."
    yield Item("info", text, [change.ship for change in changes], buttons, details)


def _changes(
    changes: Sequence[Change], document: PlanDocument, proposal: PlanDocument, pending: Pending
) -> None:
    assert proposal.plan is not None
    told, after = pending.causes(), (proposal.shown, proposal.plan)
    causes = {
        change.ship: told.get(change.ship)
        or cause_of_move(change, document.shown, after, proposal.now)
        for change in changes[:MOST_EXPLAINED]
    }
    st.caption("What changes")
    # A ship's own news stands above, so it is not said twice.
    ship_lines(
        (c.ship, c.label, c.summary, "" if c.ship in told else causes[c.ship])
        for c in changes[:MOST_SHOWN]
    )
    whole = st.popover("All, as a table", type="tertiary", key="changes", on_change="rerun")
    if whole.open:
        rows = change_rows(list(changes), document.inputs.money)
        for row in rows:
            row["Cause"] = causes.get(row.pop("Call id"))
        with whole:
            table(rows, "Changes", export=False, width=900)


def _news(news: tuple[News, ...]) -> None:
    with st.container(key="news", gap=None):
        causes = " and ".join(dict.fromkeys(map(_source_of, news)))
        st.caption(
            escape_markdown(f"News from {causes} ({len(news):,}). Untick what you do not want.")
        )
        in_order = _weightiest_first(news)
        pages = -(-len(news) // NEWS_PER_PAGE)
        first = NEWS_PER_PAGE * (st.pagination(pages, key=f"news {pages}") - 1 if pages > 1 else 0)
        for number, piece in in_order[first : first + NEWS_PER_PAGE]:
            with st.container(key=lighting(f"news{number}", [piece.call])):
                _tick_box(number, piece)


def _weightiest_first(news: Sequence[News]) -> list[tuple[int, News]]:
    """Return the numbered news, with each ship's together. Details move nothing and come last."""
    rank = {p.call: n for n, about in [*enumerate(WEIGHTY)][::-1] for p in news if p.about == about}
    return sorted(
        enumerate(news), key=lambda n: (n[1].about == "details", rank.get(n[1].call, len(WEIGHTY)))
    )


def _source_of(piece: News) -> str:
    is_own = piece.owner in ("", current_session().person.address)
    if piece.cause == BY_HAND:
        return "you" if is_own else piece.owner
    return piece.cause if is_own else f"{piece.cause} ({piece.owner})"


def colleagues_items(session: Session) -> Iterator[Item]:
    for waiting in proposals.colleagues_news(session):
        pieces = (
            "1 piece of news is" if waiting.pieces == 1 else f"{waiting.pieces} pieces of news are"
        )
        yield Item(
            "info",
            f"{pieces} waiting for {escape_markdown(waiting.author or 'another planner')}, "
            "and not yet in this plan.",
            buttons=partial(
                st.button,
                "Take over",
                f"take over {waiting.owner} {waiting.stamp}",
                help="Adds the news to your own proposal, for you to look at and accept.",
                disabled=bool(session.job),
                on_click=as_callback(proposals.take_over_news, waiting),
            ),
        )


def _tick_box(number: int, piece: News) -> None:
    def tick(is_taken: bool) -> None:
        as_callback(proposals.set_declined, piece, declined=not is_taken)()

    label = f"**{escape_markdown(piece.label)}** {escape_markdown(piece.text)}"
    key = f"news {number} {piece.call} {piece.text}"
    bound(st.checkbox, label, not piece.declined, tick, key=key)
