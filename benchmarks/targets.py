"""The quality targets: long queues, bounds, cranes and steadiness, beside another checkout.

Usage: python -m benchmarks.targets CASES [--beside CHECKOUT] [--seeds 3] [--only GROUP ...]
"""

import argparse
import json
import subprocess
import sys
import warnings
from pathlib import Path
from statistics import median_low
from typing import Any, NamedTuple

from mqbap import Delays, Plan, Scenario, check, read_scenario, solve
from mqbap.analysis.plan_table import stays_of
from mqbap.model.delays import stress_test

# Runs in the other checkout, so it uses only the public names.
WORKER = """
import json, sys, warnings, mqbap
warnings.simplefilter("ignore")
for line in sys.stdin:
    path, options = json.loads(line)
    print(mqbap.solve(mqbap.read_scenario(path), **options).model_dump_json(), flush=True)
"""
UNSEEN = Delays(seed=2026, weeks=4000)


class Group(NamedTuple):
    patterns: str
    options: dict[str, Any]
    against: str = "best_known"


BUSY = "busy/busy-90s* busy/busy-1?0s* busy/busy-500s*"
PROVED_CRANES = "cranes/mb-[234]0* cranes/pk-2* cranes/pk-30* cranes/pk-35-1* cranes/pk-40-2*"
GROUPS = {
    "discrete": Group("discrete/*", {"time_limit": 10}, "lower_bound"),
    "barcelona": Group("barcelona/*", {"time_limit": 10}),
    "cibap": Group("cibap/*", {"time_limit": 5}),
    "busy-1": Group(BUSY, {"time_limit": 1}),
    "busy-10": Group(BUSY, {"time_limit": 10}),
    "cranes-1": Group(PROVED_CRANES, {"time_limit": 1}),
    "cranes-10": Group("cranes/*", {"time_limit": 10}),
    "cranes-csa": Group("cranes/*", {"time_limit": 10, "method": "csa"}),
    "cranes-ga": Group("cranes/*", {"time_limit": 10, "method": "ga"}),
    "cranes-milp": Group("cranes/*-20-*", {"time_limit": 60, "method": "milp"}),
    "steady-free": Group("limassol/*two-weeks.* busy/busy-60s*", {}),
    "steady-5": Group("busy/busy-90s* busy/busy-120s*", {"time_limit": 10, "steadiness": 5}),
}


def summary(scenario: Scenario, plans: list[Plan], best: float, *, with_knock_on: bool) -> str:
    if not all(check(scenario, plan).is_valid for plan in plans):
        sys.exit(f"{scenario.name}: a plan breaks a rule")
    cost = median_low(plan.total_cost or 0 for plan in plans)
    plan = next(plan for plan in plans if plan.total_cost == cost)
    gap = "proved" if plan.status == "optimal" else f"{plan.gap:.1%}"
    line = f"{cost:10.0f}{cost / best:7.3f}{gap:>8}{max(p.seconds for p in plans):7.2f} s"
    if with_knock_on:
        line += f"{stress_test(scenario, stays_of(scenario, plan), UNSEEN).knock_on_hours:7.1f} h"
    return line


def solve_beside(worker: "subprocess.Popen[str]", path: Path, options: dict[str, Any]) -> Plan:
    assert worker.stdin is not None
    assert worker.stdout is not None
    known = {key: value for key, value in options.items() if key != "steadiness"}
    print(json.dumps([str(path.resolve()), known]), file=worker.stdin, flush=True)
    return Plan.model_validate_json(worker.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path)
    parser.add_argument("--beside", type=Path, help="a checkout of another version")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, help="in place of each group's own limit")
    parser.add_argument("--only", nargs="+", choices=GROUPS, default=list(GROUPS))
    given = parser.parse_args()
    warnings.simplefilter("ignore")
    reference = json.loads((given.cases / "reference.json").read_text())
    worker = given.beside and subprocess.Popen(
        [sys.executable, "-c", WORKER], -1, None, -1, -1, cwd=given.beside, text=True
    )
    for name in given.only:
        group, is_steady = GROUPS[name], name.startswith("steady")
        print(f"{name}: median cost, ratio to {group.against}, gap, longest time", flush=True)
        limit = {"time_limit": given.seconds} if given.seconds else {}
        runs: list[dict[str, Any]] = [
            group.options | limit | {"seed": seed} for seed in range(given.seeds)
        ]
        paths = (
            path for pattern in group.patterns.split() for path in sorted(given.cases.glob(pattern))
        )
        for path in (path for path in paths if path.suffix == ".json"):
            scenario, best = read_scenario(path), reference[path.stem][group.against]
            sides = [[solve(scenario, **options) for options in runs]]
            if worker and not scenario.has_cranes:
                sides.append([solve_beside(worker, path, options) for options in runs])
            lines = (summary(scenario, plans, best, with_knock_on=is_steady) for plans in sides)
            print(f"{path.stem:22}{'  beside'.join(lines)}", flush=True)


if __name__ == "__main__":
    main()
