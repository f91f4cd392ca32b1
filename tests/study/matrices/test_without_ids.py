"""Tables as NumPy, pandas and R write them when they are given no ids."""

import numpy as np
import pandas as pd
import pytest

from depotwise import InputError
from tests.study.matrices.looks import ANYWHERE, access, notes, travel

CUSTOMERS, SITES = "id\n2\n1\n", "id\nN\nS\n"
PAIRS = [[9, 1], [2, 2]]


@pytest.mark.parametrize(
    "matrix",
    [
        "9,1\n2,2\n",
        ",0,1\n0,9,1\n1,2,2\n",
        '"","V1","V2"\n"1",9,1\n"2",2,2\n',
        pd.DataFrame(PAIRS),
        np.array(PAIRS),
    ],
    ids=["savetxt", "to_csv", "write.csv", "frame", "array"],
)
def test_the_order_is_asked_for_and_then_followed(load, matrix):
    with pytest.raises(InputError, match="seems to have no ids") as refusal:
        access(load(CUSTOMERS, SITES, matrix, **ANYWHERE))
    assert refusal.value.option == "matrix_rows"
    assert access(load(CUSTOMERS, SITES, matrix, matrix_rows="customers", **ANYWHERE)) == PAIRS


@pytest.mark.parametrize("matrix", ["0,4,5\n4,0,4\n6,7,0\n", ",1,2,3\n1,0,4,5\n2,4,0,4\n3,6,7,0\n"])
def test_a_full_table_is_not_matched_to_layers_that_both_count_from_one(load, matrix):
    with pytest.raises(InputError, match="seems to have no ids"):
        travel(load("id\n1\n2\n", "id\n1\n", matrix))
    study = load("id\n1\n2\n", "id\n1\n", matrix, matrix_rows="sites,customers")
    assert travel(study) == [[0, 4, 5], [4, 0, 4], [6, 7, 0]]


def test_counts_that_fit_the_ids_are_doubted_only_if_the_order_differs(load):
    matrix = ",0,1,2\n0,0,4,5\n1,4,0,4\n2,6,7,0\n"
    assert "row numbers" not in notes(load("id\n1\n2\n", "id\n0\n", matrix))
    study = load("id\n2\n1\n", "id\n0\n", matrix)
    assert access(study) == [[6], [4]] and "not row numbers" in notes(study)
