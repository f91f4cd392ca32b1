import csv
from dataclasses import replace
from datetime import timedelta

import numpy as np
import openpyxl
import pytest

from geo.errors import InputError
from geo.layers import Matrix, read_customers
from study.export import check_export, export
from tests.study.export.plans import CUSTOMERS, NAMES, SITES, planned, small_study


def records(sheet):
    headers, *rows = sheet.values
    return [dict(zip(headers, row, strict=True)) for row in rows]


def test_a_workbook_has_a_sheet_for_each_driver(outcome, tmp_path):
    export(outcome, path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["Summary", "Sites", "Routes", "Customers", "Route 1", "Route 2"]
    summary = dict(book["Summary"].values)
    assert summary["Total cost"] == pytest.approx(outcome.figures.total_cost)
    assert [cell.number_format for cell in book["Summary"]["B"][3:5]] == ["#,##0.00", "General"]
    assert summary["Service: Radius"] == "200m"
    stops, route = records(book["Route 1"]), outcome.evaluation.routes[0]
    assert [(stop["stop"], stop["customer"], stop["load"], stop["Phone"]) for stop in stops] == [
        ("start", None, 5, None),
        (1, "C3", 2, "+34 600 3"),
        (2, "C2", 0, "+34 600 2"),
        ("end", None, 0, None),
    ]
    seconds = [stop["arrival"] / timedelta(seconds=1) for stop in stops]
    assert seconds == pytest.approx([0, *route.arrivals, route.duration], abs=0.51)
    assert stops[-1]["distance (m)"] == round(route.distance)
    assert [(site["id"], site["duration"]) for site in records(book["Sites"])][1] == ("S3", "owned")


def test_text_in_a_workbook_stays_text(outcome, tmp_path):
    export(outcome, path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    assert not any(cell.data_type == "f" for sheet in book for row in sheet.iter_rows() for cell in row)
    customers = records(book["Customers"])
    assert [customer["name"] for customer in customers][:4] == NAMES[:4]
    assert (customers[0]["id"], customers[0]["Postcode"], customers[0]["Route_input"]) == ("007", "03500", 9)


def test_a_csv_has_a_row_for_each_customer_and_no_formula(outcome, tmp_path):
    export(outcome, path := tmp_path / "plan.csv", "EPSG:32628")
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(row["id"], row["service"], row["route"], row["stop"], row["load"]) for row in rows[:3]] == [
        ("007", "covered", "", "", ""),
        ("C2", "visited", "1", "2", "0"),
        ("C3", "visited", "1", "1", "2"),
    ]
    assert (rows[0]["name"], rows[0]["Phone"]) == ("'=1+1", "'+34 600 1")
    assert (rows[0]["lon"], float(rows[0]["x"])) == ("-15.43", pytest.approx(457_762, abs=5))


@pytest.mark.parametrize("ending", [".csv", ".gpkg", ".xlsx", ".kml"])
def test_an_export_can_be_read_as_the_next_studys_customers(outcome, tmp_path, ending):
    export(outcome, path := tmp_path / f"plan{ending}")
    columns = ["id", "name", "lon", "lat", "demand"]
    assert read_customers(path).table[columns][:4].equals(outcome.study.customers.table[columns][:4])


def test_without_coordinates_there_are_tables_but_no_maps(tmp_path):
    ids = (*SITES["id"], *CUSTOMERS["id"])
    matrix = Matrix(ids, ids, 10.5 * (1 - np.eye(len(ids))))
    study = small_study(tmp_path, CUSTOMERS[["id", "demand"]], SITES[["id", "cost"]], matrix)
    with pytest.raises(InputError, match=r"no coordinates. Write \.xlsx"):
        check_export(study, tmp_path / "plan.gpkg")
    export(planned(replace(study, title="")), tmp_path / "plan.xlsx")
    stops = records(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Route 1"])
    assert [(stop["distance"], stop["arrival"]) for stop in stops] == [(10.5 * leg, None) for leg in range(4)]
    assert "lon" not in stops[0]
