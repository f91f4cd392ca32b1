"""Projects that the first release saved from tables which are now asked about, converted or refused."""

from pathlib import Path

import pytest

from depotwise import open_project, save_project

SAVED = Path(__file__).parent / "format-1"


@pytest.mark.parametrize(
    ("name", "cost", "note"),
    [
        ("empty-diagonal", 17, "are one place"),
        ("made-up-ids", 114, "by their column 'zone'"),
        ("shared-ids", 2, "These routes take them for one place"),
        ("stated-units", 340.4, "count as metres and seconds"),
    ],
)
def test_they_keep_their_plans_and_figures_and_say_what_is_in_doubt(tmp_path, name, cost, note):
    project = open_project(SAVED / f"{name}.depotwise")
    save_project(project, tmp_path / "again.depotwise")
    for outcome in (project.outcome(), open_project(tmp_path / "again.depotwise").outcome()):
        assert (outcome.plan, outcome.status) == (project.plan.plan, project.plan.status)
        assert outcome.figures.total_cost == pytest.approx(cost)
        assert note in outcome.summary()


def test_a_plan_that_used_a_cell_with_no_way_shows_and_says_so():
    project = open_project(SAVED / "no-way.depotwise")
    outcome = project.outcome()
    assert (outcome.plan, project.plan.figures.total_cost) == (project.plan.plan, 700)
    assert outcome.status != "optimal"
    assert "no way" in outcome.broken_limits[0]
