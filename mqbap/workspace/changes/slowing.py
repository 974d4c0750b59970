"""Lets a ship that slows down as it was asked keep its turn and its berth."""

from mqbap.files.edition.record import Edition
from mqbap.workspace.changes.news import ANCHORED, Pending
from mqbap.workspace.document import PlanDocument

KEEPS_TURN = "Keeps her turn and her berth, as she slowed down when asked"


def with_turns_kept(pending: Pending, document: PlanDocument, told: Edition | None) -> Pending:
    """Pin each such ship where it is planned. The planner can decline that, like any news."""
    asked = {c.id: c.asked_to_arrive for c in told.calls if c.asked_to_arrive} if told else {}
    about = {(news.call, news.about): news for news in pending.news}
    planned, clock = document.plan.by_ship if document.plan else {}, document.inputs.clock
    for news in (n for n in pending.taken if n.about == "eta" and n.call in asked):
        ship = document.inputs.ship_by_id.get(news.call)
        has_come = (news.call, "actual") in about or (news.call, ANCHORED) in about
        if not ship or ship.id not in planned or ship.actual or has_come:
            continue
        eta, berthing = ship.replace(eta=news.value).eta, planned[ship.id]
        # ETAs slip a little every day. A ship that complies takes most of the time it was given.
        has_slowed = ship.eta < eta and eta - ship.eta >= asked[ship.id] - eta
        if not has_slowed or eta > berthing.start or (ship.id, "pin") in about:
            continue
        # Many lists give the stay as ETD - ETA. A later ETA does not make the work any shorter.
        stay = about.get((ship.id, "handling_min"))
        if stay and stay.value == (ship.handling_min or 0) - clock.between(ship.eta, eta):
            pending = pending.replace(news=[each for each in pending.news if each != stay])
        if not ship.pin:
            pin = berthing.as_pin().model_dump(mode="json")
            pending = pending.adding([news.replace(about="pin", value=pin, text=KEEPS_TURN)])
    return pending
