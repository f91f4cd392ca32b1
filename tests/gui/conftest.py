import logging
import threading

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication

from geo.layers import read_customers, read_sites
from gui.window import MainWindow
from study.loading.roads import read_study_roads
from study.project import Project
from study.project.file import save_project
from study.solving import solve_study
from study.study import Study
from tests.gui.held_jobs import HeldJobs
from tests.gui.town import write_town
from tests.gui.user import User

SETTINGS = {"radius": "250m", "vehicle_capacity": 20, "vehicle_cost": 3, "iterations": 1500, "threads": 1}


@pytest.fixture(scope="session")
def town(tmp_path_factory):
    return write_town(tmp_path_factory.mktemp("town"))


@pytest.fixture(scope="session")
def study(town):
    layers = Study(read_customers(town / "customers.csv"), read_sites(town / "sites.csv"), title="Test town")
    return read_study_roads(layers, town / "town.osm").changed(**SETTINGS)


@pytest.fixture(scope="session")
def outcome(study):
    return solve_study(study)


@pytest.fixture
def open_window(qapp, tmp_path, monkeypatch, caplog):
    """Opens windows that share their remembered state. A fault or a leaked thread fails the test."""
    monkeypatch.setenv("DEPOTWISE_STATE", str(tmp_path / "state"))
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    before, users = set(threading.enumerate()), []

    def open_one():
        window = MainWindow()
        window.resize(1366, 740)
        window.show()
        users.append(User(window))
        users[-1].settle()
        return users[-1]

    yield open_one
    for user in reversed(users):
        user.window.quit()
        user.window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    qapp.setStyleSheet("")  # the next window is built faster without one
    started = set(threading.enumerate()) - before
    for thread in started:
        thread.join(10)
    assert not [thread for thread in started if thread.is_alive()]
    assert not QApplication.topLevelWidgets()
    assert not [record for record in caplog.get_records("call") if record.levelno >= logging.ERROR]


@pytest.fixture
def user(open_window):
    return open_window()


@pytest.fixture
def loaded(user, study):
    """A user with the town open."""
    user.session.open(Project(study))
    user.settle()
    return user


@pytest.fixture
def planned(user, outcome):
    """A user with the town open and solved."""
    user.session.open(Project().with_outcome(outcome))
    user.settle()
    return user


@pytest.fixture
def saved(user, outcome, tmp_path):
    """A user with the solved town open from its file."""
    save_project(Project().with_outcome(outcome), tmp_path / "town.depotwise")
    user.window.projects.open(tmp_path / "town.depotwise")
    user.settle()
    return user


@pytest.fixture
def jobs(user, monkeypatch):
    return HeldJobs(user, monkeypatch)
