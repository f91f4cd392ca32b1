from math import inf

import pytest

from geo.errors import InputError, Stopped
from geo.layers import Matrix, ReadOptions, read_matrix
from tests.geo.layers.files import save

IDS = ["S", "007", "B"]
TRAVEL = [[0, 1200.5, 30], [1300, 0, inf], [31, 7, 0]]
SQUARE = ",S,007,B\nS,0,1200.5,30\n007,1300,0,\nB,31,7,0\n"
PAIRS = "S,007,1200.5\nS,B,30\n007,S,1300\nB,S,31\nB,007,7\n"
FORMS = {
    "square": SQUARE,
    "square with a corner": "from" + SQUARE,
    "square with an empty diagonal": SQUARE.replace(",0,", ",,").replace(",0\n", ",\n"),
    "square in another order": "id,B,007,S\nB,0,7,31\nS,30,1200.5,0\n007,inf,0,1300\n",
    "square from a continental spreadsheet": "Distances\n\n"
    + SQUARE.replace(",", ";").replace("1200.5", "1.200,5"),
    "square whose header lost its zeros": SQUARE.replace("007", "7", 1),
    "long": "from,to,distance\n" + PAIRS,
    "long from QGIS": "InputID,TargetID,Distance\n" + PAIRS,
    "long from ArcGIS": "OriginID,DestinationID,Total_Length\n" + PAIRS,
    "long with unknown headers": "a,b,c\n" + PAIRS,
    "long with a pair repeated alike": "from,to,distance\n" + PAIRS + "S,B,30\n007,B,\n",
}


def read(folder, text, **options):
    return read_matrix(save(folder, text), ReadOptions(**options))


@pytest.mark.parametrize("form", FORMS)
def test_forms(tmp_path, form):
    matrix = read(tmp_path, FORMS[form])
    assert matrix.travel(IDS).distance.tolist() == TRAVEL
    assert matrix.access(["B", "007"], ["S"]).distance.tolist() == [[31], [1300]]


def test_durations_and_storage(tmp_path):
    matrix = Matrix.from_bytes(read(tmp_path, "time,to,from,distance\n5,B,A,50\n6,A,B,60\n").to_bytes())
    trips = matrix.travel(["A", "B"])
    assert (trips.distance.tolist(), trips.duration.tolist()) == ([[0, 50], [60, 0]], [[0, 5], [6, 0]])


def test_chosen_columns(tmp_path):
    matrix = read(
        tmp_path, "p,q,car,bike\nA,B,1,2\nB,A,3,4\n", columns={"from": "q", "to": "p", "distance": "bike"}
    )
    assert matrix.travel(["A", "B"]).distance.tolist() == [[0, 4], [2, 0]]


@pytest.mark.parametrize(
    "text",
    [
        "from,to,distance\nA,S,1\nA,T,2\nB,S,3\n",
        "from,to,distance\nS,A,1\nT,A,2\nS,B,3\n",
        "from,to,distance\nA,S,1\nT,A,2\nS,B,3\n",
        "customer,site,km\nA,S,1\nA,T,2\nB,S,3\n",
        "distance,name,DestinationName,demand\n1,S,A,9\n2,T,A,9\n3,S,B,9\n",
        "customer,S,T\nA,1,2\nB,3,\n",
        ",A,B\nS,1,3\nT,2,\n",
    ],
)
def test_site_customer_pairs_in_either_direction(tmp_path, text):
    assert read(tmp_path, text).access(["A", "B"], ["S", "T"]).distance.tolist() == [[1, 2], [3, inf]]


@pytest.mark.parametrize("header", ["site,customer,distance", "from,to,distance"])
def test_sites_and_customers_that_are_both_numbered_from_one(tmp_path, header):
    rows = "".join(f"{site},{customer},{site}{customer}\n" for site in "12" for customer in "123")
    access = read(tmp_path, f"{header}\n{rows}").access(list("123"), list("12"))
    assert access.distance.tolist() == [[11, 21], [12, 22], [13, 23]]


def test_a_one_way_pair_in_a_full_table_is_not_mirrored(tmp_path):
    matrix = read(tmp_path, "from,to,distance\nS,A,1\nA,B,2\nB,S,3\n")
    assert matrix.access(["A", "B"], ["S"]).distance.tolist() == [[inf], [3]]
    assert "one direction only" in matrix.travel(["S", "A", "B"]).notes[0]


def test_a_site_at_a_customer_is_no_distance_away(tmp_path):
    matrix = read(tmp_path, "from,to,distance\nA,B,1\nB,A,2\n")
    assert matrix.access(["A", "B"], ["A", "B"]).distance.tolist() == [[0, 1], [2, 0]]


def test_pairs_alone_cannot_route(tmp_path):
    with pytest.raises(InputError, match=r"site-customer pairs only.*no vehicles"):
        read(tmp_path, "from,to,distance\nS,A,1\nS,B,2\n").travel(["S", "A", "B"])


def test_ids_that_lost_zeros_match_only_where_that_is_certain(tmp_path):
    matrix = read(tmp_path, "from,to,distance\nS,60750479.1,5\nS,7,6\n")
    access = matrix.access(["060750479.10", "7"], ["S"])
    assert access.distance.tolist() == [[5], [6]]
    assert "'060750479.10' was taken as '60750479.1'" in access.notes[0]
    assert matrix.missing(["007", "7", "S"]) == ("007",)
    with pytest.raises(InputError, match="no distances for '007'"):
        matrix.access(["007", "7"], ["S"])


def test_a_square_table_cut_short_is_noticed(tmp_path):
    with pytest.raises(InputError, match="only to or only from 'B'"):
        read(tmp_path, SQUARE.removesuffix("B,31,7,0\n")).travel(IDS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SQUARE.replace("30", "-30"), "row 2: '-30' under 'B' is negative"),
        (SQUARE.replace("31", "#DIV/0!"), "row 4: '#DIV/0!' under 'S' is not a number"),
        (SQUARE + "B,1,1,0\n", "rows 4 and 5 are both 'B'"),
        (SQUARE.replace(",B\n", ",S\n"), "column 4 is repeated"),
        (SQUARE.replace("1200.5", "1200,5"), "row 2: it has 5 cells"),
        ("from,to,distance\n" + PAIRS + "S,B,99\n", "rows 3 and 7 give the same pair different"),
        ("from,to,distance,duration\nA,B,1,2\nB,A,1,\n", "row 3: it has only one of distance and duration"),
        ("from,to,distance\n,B,1\n", "row 2: an id is missing"),
        ("from;to;distance\nA;B;1.200\n", "could be 1.2 or 1200"),
        ("from,to\nA,B\n", "is not a matrix"),
        (PAIRS, "no header row"),
    ],
)
def test_faults_are_named(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"^table\.csv.*{message}"):
        read(tmp_path, text)


def test_reading_can_be_stopped(tmp_path):
    def stop(stage, fraction):
        raise Stopped

    with pytest.raises(Stopped):
        read_matrix(save(tmp_path, SQUARE), progress=stop)


@pytest.mark.parametrize(
    "text",
    [
        "id,name,A,Bé 1\nA,Depot,0,5\nBé 1,Bakery,7,0\n",
        "A,Bé 1,id\n0,5,A\n7,0,Bé 1\n",
        "id,A,Bé 1,remarks\nA,0,5,checked\nBé 1,7,0,\n",
        "id,A,Bé 1\nA,0,5\nBe\u0301  1,7,0\n",
    ],
)
def test_a_square_table_among_other_columns_or_with_ids_typed_otherwise(tmp_path, text):
    assert read_matrix(save(tmp_path, text)).travel(["A", "Bé 1"]).distance.tolist() == [[0, 5], [7, 0]]


def test_a_pair_lost_to_a_mistyped_id_is_pointed_out(tmp_path):
    matrix = read_matrix(save(tmp_path, "from,to,distance\nA,B,1\nB,A,1\nA,C,2\nC,A,2\nB,C,3\nCC,B,3\n"))
    (note,) = matrix.travel(["A", "B", "C"]).notes
    assert "1 of them, such as from 'C' to 'B'" in note


@pytest.mark.parametrize("ids", ["A,B,C", "1,2,3", "0,1,2"])
def test_a_square_table_with_ids_along_the_top_only(tmp_path, ids):
    matrix = read_matrix(save(tmp_path, f"{ids}\n0,1,2\n1,0,3\n2,4,0\n"))
    assert matrix.travel(ids.split(",")).distance.tolist() == [[0, 1, 2], [1, 0, 3], [2, 4, 0]]


def test_a_square_table_with_no_ids_is_not_read_as_if_its_first_figures_were_ids(tmp_path):
    matrix = read_matrix(save(tmp_path, "0,1,2\n1,0,3\n2,3,0\n"))
    assert matrix.distance.shape == (3, 3) and matrix.missing(["1", "2"]) == ("1", "2")
