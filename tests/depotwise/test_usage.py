import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from depotwise.cli.app import app
from study.loading.options import SOURCES, flag

ROOT = Path(__file__).parents[2]
# Scripts are written against these. Add to them; never rename one.
MODEL = """
    access access-by-demand access-weight budget distance-cost exclude fleet-costs iterations
    max-route-duration max-route-length max-sites max-vehicles method min-sites nested-estimate no-vehicles
    objective out probability quiet radius require route-by routing-weight scheduler seed service-time
    site-capacity site-cost site-weight size-spread skip-unreachable snap-limit straight-speed threads
    time-cost time-limit trip-measure uncapacitated vehicle-capacity vehicle-cost walking-speed weights
    detour ferries speeds traffic vehicle-height vehicle-mass vehicle-profile vehicle-width
"""
INPUTS = """
    access-matrix crs customer-column customer-crs customer-sheet customer-swap-xy customers customers-from
    decimal demo download download-deadline encoding instance matrix matrix-column network network-column
    network-sheet overpass propose-sites reset scale-to site-column site-crs site-sheet site-swap-xy sites
    sites-at-customers sites-from sizes skip-bad-rows straight-line swap-xy vehicles
    customer-where network-codes no-way site-where size-column vehicle-column
    access-matrix-column access-matrix-rows access-matrix-sheet avoid avoid-sheet matrix-rows matrix-sheet
    size-sheet vehicle-sheet
"""
FILES = "map-only map-size out out-crs quiet title"
LAYER = "column crs decimal customer-crs encoding sheet swap-xy where"
ROADS = """
    avoid avoid-sheet crs ferries mode network network-codes network-column network-sheet out quiet speeds
    traffic vehicle-height vehicle-mass vehicle-width walking-speed
"""
PROMISED = {
    "demo": f"{MODEL} {FILES}",
    "solve": f"{INPUTS} {MODEL} {FILES} scenario start",
    "export": f"{FILES} scenario",
    "sweep": f"{INPUTS} {MODEL} vary",
    "compare": f"{INPUTS} {MODEL} methods",
    "simulate": f"{INPUTS} {MODEL} day-iterations days rival runners-up",
    "scenarios": "out",
    "inspect": f"{LAYER} as customer-column json site-column",
    "matrix": f"{LAYER} {ROADS} metric points skip-bad-rows snap-limit",
    "network": ROADS,
}


def flags(command):
    return {name for param in app.commands[command].params for name in param.opts if name.startswith("--")}


def test_the_commands_and_their_options_are_pinned():
    promised = {command: {f"--{name}" for name in names.split()} for command, names in PROMISED.items()}
    assert promised.keys() == app.commands.keys()
    assert not {(command, name) for command, names in promised.items() for name in names - flags(command)}
    assert set(map(flag, SOURCES)) <= flags("solve")


@pytest.mark.parametrize("name", app.commands)
def test_every_command_has_help_with_an_example_that_parses(cli, name):
    ran = cli(f"{name} --help")
    examples = re.findall(rf"^ +depotwise {name} (.*)", ran.out.replace("\\\n", ""), re.MULTILINE)
    assert ran.status == 0 and examples
    for example in examples:
        app.commands[name].make_context(name, shlex.split(example))


def test_the_manual_names_every_option():
    manual = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    assert not {name for command in app.commands for name in flags(command)} - set(
        re.findall(r"--[a-z-]+", manual)
    )


def test_help_loads_no_heavy_library():
    program = "import sys; from depotwise.cli import run; run(['solve', '--help']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, cwd=ROOT).stdout
    assert "click" in loaded.split() and not {"numpy", "pandas", "numba", "PySide6", "rich"} & set(
        loaded.split()
    )


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("slove", "No such command"),
        ("solve", "Give --customers, --sites and --network"),
        ("solve TOWN --radious 1m", "--radius"),
        ("solve LAYERS", "--network FILE, --download, --matrix FILE or --straight-line"),
        ("solve --customers shops.csv --straight-line", "--propose-sites"),
        ("solve TOWN --straight-line", "--network or --straight-line, not both"),
        ("solve TOWN --scale-to 100", "goes with --instance"),
        ("solve TOWN --radius 400", "as in 400m"),
        ("solve TABLE --radius 400m", "bare number"),
        ("solve TOWN --time-limit 0", "--time-limit"),
        ("solve TOWN --probability 50%", "Write it like 0.5"),
        ("solve TOWN --vehicle-capacity 1,000", "could be 1000 or 1.000. Write it like 1500"),
        ("solve TOWN --out a.json b.depotwise", "To write b.depotwise, put --out before it"),
        ("simulate TABLE --rival W,X", "'X', which is not among the sites"),
        ("solve TOWN --method magic", "give one of search"),
        ("solve TOWN --min-sites 2 --max-sites 1", "above the greatest"),
        ("solve TOWN --require S9", "no site with the id 'S9'"),
        ("solve TOWN --require S1 --exclude S1", "Choose one"),
        ("solve TOWN --reset colour", "no setting 'colour'"),
        ("solve TOWN --customer-column demand", "ROLE=NAME"),
        ("solve TOWN --customer-column demand=boxes", "boxes"),
        ("solve TOWN --swap-xy", "Leave it out"),
        ("solve TOWN --sizes people.csv", "people.csv"),
        ("solve TOWN --vehicles town.osm", "town.osm"),
        ("solve TOWN --out plan.txt", "Use one of .json"),
        ("solve TOWN --out missing/plan.json", "Create it first"),
        ("solve TOWN --out shops.csv", "another name"),
        ("solve TOWN --out a.png --map-size big", "1600x1200"),
        ("solve TOWN --out a.gpkg --out-crs nonsense", "nonsense"),
        ("solve TOWN --scenario A", "--out NAME.depotwise"),
        ("solve TOWN --start shops.csv", "is not a plan"),
        ("solve TABLE --out a.gpkg", "no coordinates"),
        ("solve TABLE --out a.png", "no coordinates"),
        ("solve --customers people.csv --sites hubs.csv --straight-line", "--customer-column"),
        ("solve LAYERS --network missing.pbf", "missing.pbf"),
        ("solve LAYERS --network shops.csv", "OpenStreetMap extract"),
        ("solve LAYERS --matrix table.csv", "has no distances for"),
        ("solve --instance shops.csv", "benchmark file"),
        ("solve shops.csv", "Give a .depotwise file"),
        ("solve a.depotwise --demo", "not both"),
        ("export missing.depotwise --out a.json", "Check the path"),
        ("sweep TABLE --vary radius", "NAME=V1,V2"),
        ("sweep TABLE --vary radius=1 --out a.gpkg", "Use one of .csv"),
        ("compare TABLE --methods search,magic", "give one of search"),
        ("simulate TABLE --days 1", "2 to 100,000"),
        ("scenarios a.depotwise One", "Name two"),
        ("inspect missing.csv", "missing.csv"),
        ("matrix --points shops.csv --network town.osm --out m.txt", "end its name in .csv"),
        ("matrix --points shops.csv --network town.osm --out shops.csv", "another name"),
        ("network --network town.osm --out g.txt", "end its name in .graphml"),
        ("missing.depotwise", "does not exist"),
        ("--demo solve", "depotwise demo"),
    ],
)
def test_a_mistake_exits_with_2_and_its_cure_and_writes_nothing(cli, folder, line, cure):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    ran = cli(line)
    assert (ran.status, ran.out) == (2, "") and cure in ran.err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize(
    ("customers", "cure"),
    [
        ("id,lat,lon\na,10.001,0.001\n", "--customer-swap-xy"),
        ("id,lon,lat\na,12,0.001\n", "ends 221 km from"),
    ],
)
def test_customers_in_the_wrong_place_are_noticed_from_the_roads(cli, customers, cure):
    Path("shops.csv").write_text(customers)
    ran = cli("solve TOWN")
    assert ran.status == 2 and cure in ran.err


@pytest.mark.parametrize(
    ("stored", "cure"),
    [('{"format": 2}', "Update Depotwise"), ('{"sites": [], "covered": [], "routes": []}', "has no plan")],
)
def test_a_start_file_that_cannot_be_used_is_explained(cli, stored, cure):
    Path("start.json").write_text(stored)
    assert cure in cli("solve TABLE --start start.json").err


def test_a_fault_of_our_own_is_a_message_too(cli, monkeypatch):
    monkeypatch.delenv("DEPOTWISE_DEBUG")
    monkeypatch.setattr("engine.solve.solve", None)
    ran = cli("solve TABLE")
    assert ran.status == 1 and "DEPOTWISE_DEBUG=1" in ran.err and "Traceback" not in ran.err


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_the_headless_command_is_named(cli, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    ran = cli("--demo")
    assert ran.status == 2 and "depotwise demo" in ran.err
