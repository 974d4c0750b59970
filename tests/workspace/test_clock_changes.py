"""In Madrid, the night to 29 March 2026 is an hour short."""

from datetime import datetime

from mqbap import Actual, Berthing
from mqbap.model.real_time import Clock
from mqbap.workspace.changes.editing import eta_fields
from mqbap.workspace.reports.looking_back import call_rows
from mqbap.workspace.storage.history import PastCall
from tests.builders import ship

MADRID = Clock("Europe/Madrid")


def saturday(hour):
    return datetime(2026, 3, 28, hour)


def sunday(hour):
    return datetime(2026, 3, 29, hour)


def test_an_etd_that_moves_with_the_eta_keeps_the_real_time_in_port():
    due = ship("a").replace(eta=saturday(6), etd=saturday(16))
    moved = eta_fields(due, saturday(22), MADRID, with_etd=True)
    assert moved == {"eta": saturday(22), "etd": sunday(9)}
    assert eta_fields(due, saturday(22), MADRID, with_etd=False) == {"eta": saturday(22)}


def test_looking_back_counts_real_hours():
    fact = Actual(quay="A", position_m=0, start=sunday(6), end=sunday(16), sailed=True)
    planned = Berthing(ship="a", quay="A", position_m=0, start=saturday(22), end=sunday(9))
    call = PastCall(ship("a").replace(eta=saturday(22), actual=fact), planned)
    (row,) = call_rows([call], MADRID)
    assert (row["Waited (h)"], row["Berthed after plan (h)"]) == (7, 7)
    assert row["Stayed beyond plan (h)"] == 0
