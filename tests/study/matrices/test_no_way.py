from math import inf

import pytest

from depotwise import InputError, solve
from study.matrix_review import Answers, review
from tests.study.matrices.looks import ANYWHERE, access, notes, travel

CUSTOMERS, SITES = "id\nA\nB\n", "id,cost\nS,1\nT,1\n"
LIST = "from,to,distance,duration\nA,S,10,1\nA,T,30,3\nB,S,20,2\nB,T,{0},{0}\n"
GRID = ",S,T\nA,10,30\nB,20,{0}\n"
CLOSED = [[10, 30], [20, inf]]


@pytest.mark.parametrize("form", [LIST, GRID])
@pytest.mark.parametrize(
    ("cell", "code"), [("-1", -1), ("-1.0", "-1"), ("99999", "99999"), ("1e+09", 1e9), ("0", 0), ("X", "x")]
)
def test_the_users_code_means_no_way(load, form, cell, code):
    study = load(CUSTOMERS, SITES, form.format(cell), no_way=code, **ANYWHERE)
    assert access(study) == CLOSED
    assert "no way" not in notes(study)


def test_a_code_in_one_column_closes_the_pair(load):
    assert access(load(CUSTOMERS, SITES, LIST.replace("{0},{0}", "0,-1"), no_way=-1)) == CLOSED


def test_zero_as_the_code_spares_the_diagonal(load):
    study = load(CUSTOMERS, "id\nA\n", ",A,B\nA,0,0\nB,5,0\n", no_way=0)
    assert access(study) == [[0], [5]]
    assert travel(study)[0] == [0, 0, inf]


def test_a_code_that_is_never_used_is_said(load):
    assert "holds '-1'" in notes(load(CUSTOMERS, SITES, GRID.format(5), no_way=-1, **ANYWHERE))


@pytest.mark.parametrize("cell", ["-1", "closed"])
def test_an_unknown_code_asks_for_the_option(load, cell):
    with pytest.raises(InputError, match=r"row 5.*stands for no way") as refusal:
        load(CUSTOMERS, SITES, LIST.format(cell))
    assert refusal.value.option == "no_way"


@pytest.mark.parametrize("cell", ["0", "999", "99999", "1000000000", "2147483647", "1.7976931348623157e+308"])
def test_a_filler_is_pointed_out_with_the_code_that_cures_it(load, cell):
    assert f"(--no-way {cell})" in " ".join(
        review(load(CUSTOMERS, SITES, LIST.format(cell)), Answers()).notes
    )
    assert access(load(CUSTOMERS, SITES, LIST.format(cell), no_way=cell)) == CLOSED


def test_real_figures_raise_no_suspicion(load):
    customers, sites = "id,lon,lat\nA,10,50\nB,10.01,50\n", "id,lon,lat\nS,10,50\nT,10.02,50\n"
    assert "no way" not in notes(load(customers, sites, ",S,T\nA,0,999\nB,720,730\n", **ANYWHERE))


@pytest.mark.parametrize("figures", ["0,0", ",", "-1,-1", "12,"])
@pytest.mark.parametrize(("good", "bad"), [("OK", "ZERO_RESULTS"), ("ROUTE_EXISTS", "ROUTE_NOT_FOUND")])
def test_a_status_column_closes_the_pairs_that_failed(load, figures, good, bad):
    table = "from,to,distance,duration,status\n"
    table += f"A,S,10,1,{good}\nA,T,30,3,{good}\nB,S,20,2,\nB,T,{figures},{bad}\n"
    outcome = solve(load(CUSTOMERS, SITES, table, **ANYWHERE))
    assert (list(outcome.plan.sites), outcome.figures.total_cost) == (["S"], 31)
    assert f"{bad!r} count as no way: 1 of them" in outcome.summary()


def test_an_unknown_status_is_pointed_out_and_can_be_the_code(load):
    table = "from,to,distance,status\nA,S,10,ok\nA,T,30,ok\nB,S,20,ok\nB,T,1,gesperrt\n"
    assert "'gesperrt' count as real trips" in notes(load(CUSTOMERS, SITES, table, **ANYWHERE))
    assert access(load(CUSTOMERS, SITES, table, no_way="gesperrt")) == CLOSED


def test_a_code_that_means_no_way_anyhow_is_not_called_absent(load):
    study = load(CUSTOMERS, SITES, GRID.format("-"), no_way="-", **ANYWHERE)
    assert access(study) == CLOSED and "No cell" not in notes(study)


def test_zeros_are_pointed_out_once(load):
    study = load(CUSTOMERS, "id\nS\n", ",S,A,B\nS,0,0,5\nA,0,0,0\nB,5,0,0\n")
    assert notes(study).count("gives 0 between") == 1
