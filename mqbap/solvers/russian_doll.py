"""A lower bound by Russian doll search: the last ship, then the last two, and so on.

Each optimum bounds the searches after it. Positions are relaxed, so the last is a bound, and on a
quay that takes few ships at a time it is nearly always the optimum itself.
"""

import numpy as np

from mqbap.solvers.core.branching import NODE, SEARCH, Tree, explore
from mqbap.solvers.core.problem import Array, Problem, owners_of, total_cost
from mqbap.solvers.run import PROOF_GAP, Run

STEPS_AT_ONCE, COUNTED_STEPS = 20_000, 200_000


def new_tree(problem: Problem) -> Tree:
    count, search = len(problem.ships), np.zeros(1, SEARCH)
    search["longest"] = problem.lanes["longest"].max(initial=0)
    nodes, least = np.zeros(count + 1, NODE), np.zeros(count + 1)
    return Tree(nodes, np.zeros(count, np.bool_), owners_of(problem), least, search)


class RussianDoll:
    """Can be advanced several times."""

    def __init__(self, run: Run) -> None:
        self.run, self.tree = run, new_tree(run.problem)
        self.solved_from, self._steps = len(run.problem.ships), 0
        self.tree.search["first"] = self.solved_from
        self.tree.search["step"] = max(run.cost_step - PROOF_GAP, PROOF_GAP / 1000)

    def advance(self, until: float) -> None:
        run, tree = self.run, self.tree
        most_steps = np.inf if run.stopping.iterations is None else COUNTED_STEPS
        while self.solved_from and not run.is_over and run.stopping.left_until(until):
            if tree.search["first"] == self.solved_from:
                self._begin(self.solved_from - 1, run.best)
            if explore(run.problem, tree, STEPS_AT_ONCE):
                self.solved_from -= 1
                tree.least[self.solved_from] = tree.search["best"][0]
                continue
            self._steps += STEPS_AT_ONCE
            if self._steps >= most_steps:
                break
        alone = run.problem.ships["alone_cost"][: self.solved_from].sum()
        run.raise_bound(float(alone + tree.least[self.solved_from]) - PROOF_GAP / 10)

    def _begin(self, first: int, plan: Array) -> None:
        self.tree.search[["first", "best"]] = (first, total_cost(plan[first:]))
        self.tree.nodes[["next_option", "beyond"]][0] = (-1, first)
