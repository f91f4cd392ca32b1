"""Depotwise among a user's own files, and its exit status when something else goes wrong."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from depotwise import cli

NAMES = ("engine", "geo", "gui", "resources", "study")
OWN_MODULE = "print('ran')\nclass Thing: ...\nerrors = plan = 'mine'\ndef shown(): return plan\n"
USE = "assert depotwise.Plan().routes == () and issubclass(depotwise.InputError, Exception)\n"


@pytest.fixture
def python(tmp_path):
    """Write the files, and run Python among them."""

    def run(files, *arguments):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
        command = [sys.executable, *(arguments or ["main.py"])]
        ran = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        return ran.stdout + ran.stderr

    return run


def test_modules_that_the_user_does_not_import_are_not_run(python):
    files = {f"{name}.py": "raise SystemExit('ran')" for name in NAMES}
    script = "import depotwise, pickle\nprint(pickle.loads(pickle.dumps(depotwise.demo_study())).title > '')"
    assert python(files | {"study.py": script}, "study.py") == "True\n"
    assert python(files, "-m", "depotwise", "solve", "--help").startswith("Usage: depotwise solve")


@pytest.mark.parametrize("file", ["{}.py", "{}/__init__.py"])
@pytest.mark.parametrize(
    "imports",
    [
        "import engine, geo, depotwise\n",
        "import depotwise, engine, geo\n",
        f"import depotwise\n{USE}import engine, geo\n",
    ],
)
def test_the_users_modules_keep_working(python, file, imports):
    checks = (
        "import pickle\n"
        "from geo import errors\n"
        "from engine import *\n"
        "assert errors == plan == engine.plan == 'mine'\n"
        "engine.plan = 'changed'\n"
        "assert type(pickle.loads(pickle.dumps(geo.Thing()))) is geo.Thing\n"
        "print(engine.shown())\n"
    )
    files = {file.format(name): OWN_MODULE for name in ("engine", "geo")}
    assert python(files | {"main.py": imports + USE + checks + USE}) == "ran\nran\nchanged\n"


def test_the_users_module_may_itself_import_depotwise(python):
    files = {"engine.py": f"import depotwise\n{USE}def plan(): print('mine')"}
    assert python(files | {"main.py": "import engine\nengine.plan()"}) == "mine\n"


@pytest.mark.parametrize("extra", [{}, {"geo/__init__.py": "from . import tools"}])
def test_the_users_folder_keeps_its_modules(python, extra):
    script = (
        f"import depotwise\nimport geo.tools\nfrom geo.tools import NAME\n{USE}print(geo.tools.NAME, NAME)"
    )
    assert python({"geo/tools.py": "NAME = 'mine'", "main.py": script} | extra) == "mine mine\n"


@pytest.mark.parametrize(
    "script",
    ["import geo, depotwise", "import depotwise, geo", "import depotwise\nfrom geo.cache import NAME"],
)
def test_a_clash_that_has_no_cure_names_what_to_rename(python, tmp_path, script):
    printed = python({"geo/__init__.py": "", "geo/cache.py": "NAME = 'mine'", "main.py": script})
    assert f"Depotwise has a geo.cache of its own. Rename {tmp_path / 'geo'}." in printed


def test_without_a_namesake_importing_is_left_alone(python):
    script = (
        "import builtins\nplain = builtins.__import__\nimport depotwise\nprint(builtins.__import__ is plain)"
    )
    assert python({"resources/customers.csv": "id", "main.py": script}) == "True\n"


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [(EOFError("cut short"), 1, "failed (EOFError: cut short)"), (KeyboardInterrupt(), 130, "Stopped.")],
)
def test_only_the_user_stops_a_command(monkeypatch, capsys, error, status, message):
    def fail(*_):
        raise error

    monkeypatch.delenv("DEPOTWISE_DEBUG", raising=False)
    monkeypatch.setattr("depotwise.cli.app._open_window", fail)
    assert cli.run([]) == status
    assert message in capsys.readouterr().err
