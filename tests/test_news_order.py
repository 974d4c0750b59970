from mqbap.ui.plan.proposal import _weightiest_first
from mqbap.workspace.changes.news import CANCELLED, News


def test_a_cancellation_leads_the_news_and_details_come_last():
    told = [("a", "details"), ("a", "eta"), ("b", "draft_m"), ("c", "eta"), ("c", "actual")]
    news = [News(call=c, label=c, about=x, text=x) for c, x in [*told, ("d", CANCELLED)]]
    assert [number for number, _ in _weightiest_first(news)] == [5, 3, 4, 1, 2, 0]
