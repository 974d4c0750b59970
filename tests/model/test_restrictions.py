import pytest

from mqbap import NoPlanError, Restriction, Window, check, solve
from mqbap.analysis.explaining import explain
from mqbap.analysis.plan_table import ship_facts, stays_of
from mqbap.model.unchecked import unchecked
from tests.builders import at, closure, plan_of, port, ship

TIDES = Restriction(
    name="High water",
    draft_over_m=12,
    windows=[Window(start=at(high - 2), end=at(high + 1)) for high in (2, 14, 26, 38, 50)],
)


def tidal(*ships, rule=TIDES, **more):
    return port(*ships, quays={"A": 100}, **more).replace(restrictions=[rule])


def test_a_deep_ship_keeps_her_berth_until_she_can_sail_and_pays_for_the_wait():
    scenario = tidal(ship("deep", hours=5, draft_m=13), ship("next", eta=6, hours=30, draft_m=8))
    plan = solve(scenario, "fcfs")
    assert (plan.by_ship["deep"].end, plan.by_ship["next"].start) == (at(12), at(12.5))
    assert check(scenario, plan).costs["deep"].total == 5 * 10 + 7 * 20
    assert explain(scenario, plan, "deep") == [
        "When her work ends she waits 7 h to sail, for the rule “High water”."
    ]


def test_the_sailing_draft_decides_only_her_sailing():
    plan = solve(tidal(ship("loads", eta=5, hours=2, draft_m=9, sailing_draft_m=13)), "fcfs")
    assert (plan.berthings[0].start, plan.berthings[0].end) == (at(5), at(12))


def test_daily_hours_run_past_midnight_and_bind_types_in_any_case():
    night = Restriction(
        types=["TANKER"], applies_to="berthing", daily=[{"start": "22:00", "end": "02:00"}]
    )
    scenario = tidal(ship("t", eta=3, type="Tanker"), rule=night)
    assert solve(scenario).berthings[0].start == at(22)
    assert plan_of(scenario, t=(0, 26)).status == "feasible"
    assert plan_of(scenario, t=(0, 26.5)).status == "breaks_rules"


def test_fog_keeps_a_finished_ship_in():
    scenario = port(ship("a"), closures=[closure(9, 12, None, stops_sailing=True)])
    assert solve(scenario).berthings[0].end == at(12)


def test_a_ship_that_can_never_sail_is_named_with_the_rule():
    with pytest.raises(NoPlanError, match=r"Tern \(a\) has no time to sail .* “High water”"):
        solve(tidal(ship("a", name="Tern", eta=48, draft_m=13)))


def test_a_missing_draft_and_a_table_that_runs_out_stay_in_view():
    assert unchecked(tidal(ship("a"))) == [
        "Rule “High water” not checked, as no draft is known: a.",
        "The list of windows of “High water” runs out on 4 Mar 2026. Add later ones on the Port "
        "page.",
    ]


def test_a_missing_draft_is_not_raised_for_a_ship_that_the_rule_could_not_bind():
    ships = ship("short", length=60), ship("long", length=100)
    said = unchecked(tidal(*ships, rule=TIDES.replace(length_over_m=80)))
    assert said[0] == "Rule “High water” not checked, as no draft is known: long."


def test_her_wait_to_berth_is_told_apart_from_her_wait_to_sail():
    scenario = tidal(ship("a", eta=10, hours=5, draft_m=13))
    plan = solve(scenario)
    assert ship_facts(*stays_of(scenario, plan), check(scenario, plan).costs["a"])[3:] == [
        "Work ends Mon 2 Mar 17:00, waits 7 h to sail",
        "ETA Mon 2 Mar 10:00, waits 2 h",
    ]
