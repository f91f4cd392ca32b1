import errno
import os

import openpyxl
import pandas as pd
import pytest

from geo.errors import InputError
from geo.write import atomic, check_writable, refuse_overwriting
from geo.write.gdal import short_names
from geo.write.tables import write_tables


def test_a_draft_that_fails_leaves_the_old_file(tmp_path):
    (path := tmp_path / "plan.json").write_text("old")
    with pytest.raises(ZeroDivisionError), atomic(path) as draft:
        draft.write_text("half")
        draft.write_text(str(1 / 0))
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_link_is_written_through_and_is_no_way_round_an_input(tmp_path):
    (real := tmp_path / "real.csv").write_text("old")
    (link := tmp_path / "link.csv").symlink_to(real)
    with pytest.raises(InputError, match="inputs"):
        refuse_overwriting([link], [real])
    with atomic(link) as draft:
        draft.write_text("new")
    assert (link.is_symlink(), real.read_text()) == (True, "new")


def test_a_folder_is_not_replaced(tmp_path):
    with pytest.raises(InputError, match="it is a folder"), atomic(tmp_path):
        pass


def test_short_names_count_bytes_and_never_clash():
    names = ["population 2020", "population 2021", "POPULATION", "Größenklasse", "電話番号", "%"]
    assert short_names(names) == ["population", "populati_2", "POPULATI_3", "Größenkl", "電話番", "field"]


def test_a_csv_guards_formulas_but_not_numbers(tmp_path):
    cells = ["=A1", "@SUM(A1)", "-2+3", " +x", "-5", -5.25, None, "007"]
    write_tables(path := tmp_path / "table.csv", {"table": pd.DataFrame({"=head": cells})})
    assert path.read_text().splitlines() == [
        "'=head",
        "'=A1",
        "'@SUM(A1)",
        "'-2+3",
        "' +x",
        "-5",
        "-5.25",
        '""',
        "007",
    ]


def test_sheet_names_are_made_fit_for_excel(tmp_path):
    table = pd.DataFrame({"a": [float("inf"), "http://localhost/", "{=1}"]})
    write_tables(path := tmp_path / "book.xlsx", {"a/b?": table, "A B": table, "x" * 40: table})
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["a b", "A B 2", "x" * 31]
    assert [(cell.value, cell.data_type) for cell in book.active["A"][1:]] == [
        ("inf", "s"),
        ("http://localhost/", "s"),
        ("{=1}", "s"),
    ]


def test_a_draft_lies_in_a_plain_folder_that_others_may_open(tmp_path):
    (plain := tmp_path / "plain").mkdir()
    with atomic(tmp_path / "plan.json") as draft:
        draft.write_text("new")
        assert draft.parent.stat().st_mode == plain.stat().st_mode


def test_a_folder_that_only_seems_writable_is_refused_at_the_first_try(tmp_path, monkeypatch):
    tries = []

    def denied(path, *_):
        tries.append(path)
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(os, "mkdir", denied)
    with pytest.raises(InputError, match="you may not write to the folder"):
        check_writable(tmp_path / "plan.json")
    assert len(tries) == 1
