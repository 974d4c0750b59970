"""Shows a plan other than the one in force: a board to look at, and a button to take it."""

from collections.abc import Sequence

import streamlit as st

from mqbap.charts.board import MOST_QUAYS_AT_ONCE, board
from mqbap.charts.board_view import View
from mqbap.model.stay import Stay
from mqbap.ui.shared.board.component import board_component
from mqbap.ui.shared.site_map import script_of
from mqbap.ui.shared.tab import as_callback
from mqbap.workspace.actions.trials import adopt
from mqbap.workspace.document import PlanDocument
from mqbap.workspace.tab.session import Session


def preview(document: PlanDocument, key: str, outlines: Sequence[Stay] = ()) -> None:
    assert document.plan is not None
    quays = list(document.shown.quay_by_name)[:MOST_QUAYS_AT_ONCE]
    drawn = board(
        document.shown,
        document.plan,
        document.report,
        View(quays, outlines=outlines, now=document.now),
    )
    show = board_component(drawn, document.shown, key=key, view_key=document.shown.name)
    show()
    if len(drawn.drawn) < len(document.plan.berthings):
        st.caption(
            f"The first {len(drawn.drawn)} of {len(document.plan.berthings):,} ships are drawn. "
            "The "
            "Plan page can show any day."
        )


def adopt_button(session: Session, document: PlanDocument, change: str, key: str) -> None:
    if st.button(
        "Use this plan",
        key=key,
        icon=":material/check:",
        help="It becomes the working plan. Undo brings the present one back.",
        disabled=bool(session.job),
    ):
        as_callback(adopt, document, change)()
        st.switch_page(script_of("plan"))
