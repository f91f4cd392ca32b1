"""The search alone against brute force, on problems with asymmetric and missing distances."""

import pytest

from engine.run import Effort, Run
from engine.search import search
from tests.engine.brute_force import brute_force
from tests.engine.problems import OBJECTIVES, random_problem


def check_against_brute_force(problem, seed):
    result = search(Run(problem, Effort(seed=seed, threads=1)))
    optimum = brute_force(problem)
    if optimum is None:
        assert result.plan is None
        assert result.obstacles
    else:
        assert result.plan is not None
        assert result.evaluation.rank == pytest.approx(optimum, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("seed", range(40))
def test_least_cost_equals_brute_force(seed):
    check_against_brute_force(random_problem(seed), seed)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_every_objective_with_every_option_equals_brute_force(objective, seed):
    seed += 100 * OBJECTIVES.index(objective)
    check_against_brute_force(random_problem(seed, full=True, objective=objective), seed)
