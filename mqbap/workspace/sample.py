"""The work that a new planner first sees."""

from functools import cache

from mqbap.files.bundled import ROOT, sample_week
from mqbap.files.json_files import plan_from_json
from mqbap.model.checker import make_plan
from mqbap.workspace.work import Work


@cache
def sample_work() -> Work:
    """The sample week with a stored plan, so that it shows before the solver has compiled."""
    stored = plan_from_json((ROOT / "data" / "sample-plan.json").read_bytes(), "sample-plan.json")
    plan = make_plan(
        sample_week(), stored.berthings, stored.method, stored.lower_bound, stored.seconds
    )
    return Work(inputs=sample_week()).with_plan(plan)
