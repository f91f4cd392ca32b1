from math import sqrt
from threading import Event

import pytest

from study.analyses.compare import compare_methods
from study.settings import METHODS
from tests.study.studies import line_study, plane_study


def test_joint_planning_saves_on_selcuks_square():
    study = plane_study([(1, 1), (0, 0)], [(0, 0), (2, 0), (2, 2), (0, 2)], cost=10)
    comparison = compare_methods(study)
    assert comparison.table()["open_sites"].tolist() == ["S2", "S1"]
    assert comparison.saving == pytest.approx(2 * sqrt(2) - 2)
    assert comparison.table()["saving"].dropna().to_dict() == {0: comparison.saving}
    assert comparison.summary().endswith("together saves 0.83 (4.4%) against choosing sites first.")


def test_a_method_that_does_not_take_the_study_is_listed_with_its_reason():
    table = compare_methods(line_study(objective="center"), "search,savings").table()
    assert table["status"].tolist() == ["feasible", "refused"]
    assert "objective" in table["reason"][1]


def test_no_saving_is_claimed_without_both_plans():
    comparison = compare_methods(line_study(vehicle_capacity=1))
    assert (comparison.best, comparison.saving, comparison.verdict()) == (None, None, "")
    assert "Raise the vehicle capacity" in comparison.summary()


def test_a_stop_keeps_the_methods_that_had_finished():
    stop = Event()
    comparison = compare_methods(line_study(), list(METHODS), on_update=lambda _: stop.set(), stop=stop)
    assert (list(comparison.outcomes), comparison.complete) == (["search"], False)
