import time
from concurrent.futures import ThreadPoolExecutor
from threading import Event, Timer

import numpy as np
import pytest

from engine.mip import Program


def knapsack(room=7):
    program = Program()
    items = program.add_columns([-6, -5, -4, -1])
    program.add_row(items, [5, 4, 3, 2], upper=room)
    return program


def market_split():
    """Tiny, and far too hard to finish. Choosing nothing is feasible."""
    weights = np.random.default_rng(0).integers(0, 100, (6, 50))
    halves = weights.sum(axis=1) // 2
    program, rows = Program(), np.arange(6)
    chosen = program.add_columns(np.zeros(50))
    short = program.add_columns(np.ones(6), upper=np.inf, integer=False)
    program.add_rows(6, (rows[:, None], chosen, weights), (rows, short, 1), lower=halves, upper=halves)
    return program, np.concatenate([np.zeros(50), halves])


def test_finds_and_proves_the_optimum():
    solution = knapsack().solve()
    assert solution.proved
    assert solution.objective == solution.bound == pytest.approx(-9)
    assert solution.values.round().tolist() == [0, 1, 1, 0]


def test_proves_that_there_is_no_solution():
    solution = knapsack(room=-1).solve()
    assert (solution.proved, solution.values) == (True, None)


def test_terms_in_one_cell_add_up():
    program = Program()
    x = program.add_columns([-1], upper=10, integer=False)
    program.add_rows(1, (0, x, 1), (0, x, 3), upper=2)
    assert program.solve().values == pytest.approx([0.5])


def test_a_program_without_columns_is_decided_by_its_rows():
    program = Program()
    assert program.solve().objective == 0
    program.add_row([], lower=1)
    solution = program.solve()
    assert (solution.proved, solution.values) == (True, None)


@pytest.mark.parametrize("limit", [{"seconds": 0.3}, {"nodes": 1}])
def test_a_limit_keeps_the_start_and_claims_no_proof(limit):
    program, start = market_split()
    solution = program.solve(start=start, **limit)
    assert not solution.proved
    assert solution.bound < solution.objective <= start.sum()


def test_stops_within_half_a_second_and_reports_meanwhile():
    program, _ = market_split()
    stop, seen, stopped = Event(), [], []
    timer = Timer(0.5, lambda: (stopped.append(time.perf_counter()), stop.set()))
    timer.start()
    solution = program.solve(stop=stop, watch=seen.append)
    assert time.perf_counter() - stopped[0] < 0.5
    assert seen
    assert not solution.proved
    timer.join()


def test_solves_from_several_threads_at_once():
    with ThreadPoolExecutor(4) as pool:
        solutions = pool.map(lambda room: knapsack(room).solve(), [2, 3, 7, 14] * 5)
    assert [round(solution.objective) for solution in solutions] == [-1, -4, -9, -16] * 5
