import json
from math import sqrt

import pytest

from engine.errors import ProblemError
from engine.instances import read_instance

AKCA = "2 1 70 9 0\n0 0 0\n1 3 4 11\n2 1 1 12\n3 0 0 500 140 3\n"
STREAM = "2\n1\n\n0 0\n\n3 4\n1 1\n\n70\n\n140\n\n11\n12\n\n500\n\n9\n\n{flag}\n"
SCHNEIDER = {
    "depots": [{"x": 0, "y": 0, "costs": 500, "capacity": 140}],
    "customers": [{"x": 3, "y": 4, "demand": 11}, {"x": 1, "y": 1, "demand": 12}],
    "vehicle_capacity": 70,
    "vehicle_costs": 9,
}


def read(folder, text, **options):
    path = folder / "instance.dat"
    path.write_text(text)
    return read_instance(path, **options).problem


@pytest.mark.parametrize(
    ("text", "distances"),
    [
        (AKCA, [5, sqrt(2)]),
        (STREAM.format(flag=0), [500, 142]),
        (STREAM.format(flag=1), [5, sqrt(2)]),
        (STREAM.format(flag=1).replace("0 0\n", "0 0 0 0\n"), [5, sqrt(2)]),
        (json.dumps(SCHNEIDER), [500, 142]),
    ],
)
def test_every_format_gives_the_same_problem_with_its_own_distances(tmp_path, text, distances):
    problem = read(tmp_path, text)
    (site,), (vehicle,) = problem.sites, problem.vehicles
    assert (site.cost, site.capacity, vehicle.capacity, vehicle.cost) == (500, 140, 70, 9)
    assert problem.demands.tolist() == [11, 12]
    assert problem.travel.distance[0, 1:] == pytest.approx(distances)
    assert problem.access.distance[:, 0] == pytest.approx(distances)


def test_scaling_sets_the_longest_distance(tmp_path):
    assert read(tmp_path, AKCA, scale_to=100).travel.distance[0] == pytest.approx([0, 100, 20 * sqrt(2)])


@pytest.mark.parametrize(
    "text", ["", "id,x,y", AKCA[:-18], STREAM.format(flag=""), "{}", AKCA.replace("11", "nan")]
)
def test_a_damaged_file_is_named(tmp_path, text):
    with pytest.raises(ProblemError, match=r"instance\.dat is not a whole benchmark file"):
        read(tmp_path, text)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(ProblemError, match=r"absent\.dat cannot be read"):
        read_instance(tmp_path / "absent.dat")


def test_reads_every_published_instance(reference_data):
    problems = [read_instance(path).problem for path in (reference_data / "instances").glob("*/*")]
    assert len(problems) == 100
    assert all(0 < p.demands.sum() <= sum(site.capacity for site in p.sites) for p in problems)
