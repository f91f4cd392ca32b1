import json
import shlex
from pathlib import Path
from typing import NamedTuple

import pytest

from depotwise.cli import run
from tests.study.town import write_town

SHORTHANDS = {
    "LAYERS": "--customers shops.csv --sites hubs.csv",
    "TOWN": "--customers shops.csv --sites hubs.csv --network town.osm --iterations 500 --threads 1",
    "TABLE": "--customers people.csv --sites depots.csv --matrix table.csv --iterations 500 --threads 1",
}
FILES = {
    "people.csv": "id,demand\na,1\nb,2\nc,3\nd,4\n",
    "depots.csv": "id,cost,capacity\nW,10,100\nE,11,100\n",
    # Along a line: W at 0, a at 3, b at 10, c at 90, d at 96 and E at 100.
    "table.csv": ",W,a,b,c,d,E\nW,0,3,10,90,96,100\na,3,0,7,87,93,97\nb,10,7,0,80,86,90\n"
    "c,90,87,80,0,6,10\nd,96,93,86,6,0,4\nE,100,97,90,10,4,0\n",
}


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, holding a town on a map and one in a table."""
    write_town(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DEPOTWISE_DEBUG", "1")
    return tmp_path


@pytest.fixture
def cli(folder, capsys):
    def command(line):
        words = [
            part
            for word in shlex.split(line)
            for part in (SHORTHANDS[word].split() if word in SHORTHANDS else [word])
        ]
        return Ran(run(words), *capsys.readouterr())

    return command


@pytest.fixture
def plan(cli):
    """The JSON that a solve with these options writes."""

    def solve(options, status=0):
        ran = cli(f"solve {options} --out plan.json")
        assert ran.status == status, ran
        return json.loads(Path("plan.json").read_bytes())

    return solve
