"""A seeded user who does anything at any time, jobs or no jobs, and gives any answer to any question."""

import random
from dataclasses import replace
from itertools import count

import pytest
from PySide6.QtWidgets import QFileDialog, QLineEdit, QPushButton

from gui import editing
from study.project.file import open_project, save_project
from tests.gui.user import cell

STEPS = 70
GIVING_UP = ("Don’t save", "Reload")


def contents(project):
    study, plan = project.study, project.plan
    analyses = [len(sweep.points) for sweep in project.sweeps], [len(s.orders) for s in project.simulations]
    return study.settings, study.sites.table["cost"].tolist(), study.title, plan.plan, analyses


class Monkey:
    def __init__(self, user, jobs, seed):
        self.user, self.jobs, self.random = user, jobs, random.Random(seed)
        self.window, self.session, self.path = user.window, user.session, user.session.path
        self.numbers = count(10)
        self.wanted = {}  # the last figure that was entered in each place
        self.given_up = None  # the project that the user has agreed to lose
        self.theirs = None  # the title of what another program has saved, until it is read or replaced
        self.log = []
        self.window.drawer.uncertainty.days.setValue(3)
        self.window.drawer.uncertainty.rivals.setValue(0)
        begin = self.session.open

        def checked_open(*arguments, **options):
            self.check_nothing_is_lost()
            self.wanted.clear()
            begin(*arguments, **options)

        self.session.open = checked_open

    def act(self):
        drawer, projects = self.window.drawer, self.window.projects
        drawer.sweep.values[0].setText("100m, 200m")
        anytime = [self.jobs.release, self.save_elsewhere, projects.keep_copy]
        actions = [
            *(self.type_in_form, self.type_in_cell, self.edit_cell, self.undo, self.preview, self.adopt),
            *(self.window.steps.solve, self.window.steps.solve, drawer.sweep.run, drawer.uncertainty.run),
            *(self.session.stop, projects.save, projects.save, self.open, self.close),
        ]
        action = self.random.choice(anytime + (5 * [self.answer] if self.user.dialog else actions))
        self.log.append(action.__name__)
        action()
        self.jobs.settle()

    def type_in_form(self):
        self.wanted["form"] = next(self.numbers)
        self.user.type("vehicle_cost", str(self.wanted["form"]))

    def type_in_cell(self):
        table = self.window.drawer.tables["sites"]
        if not self.open_cell():
            table.edit(cell(table, "S2", "Opening cost"))
        self.wanted["cell"] = next(self.numbers)
        self.open_cell().setText(str(self.wanted["cell"]))

    def edit_cell(self):
        self.wanted["edit"] = next(self.numbers)
        editing.edit_cell(self.session, "sites", "S3", "opening_cost", str(self.wanted["edit"]))

    def undo(self):
        self.session.take_typing()
        self.wanted.clear()
        self.session.undo()

    def preview(self):
        if (sweep := self.window.drawer.sweep).analysis and sweep.analysis.points:
            sweep.choose(0)

    def adopt(self):
        self.session.adopt_preview()

    def open(self):
        self.window.projects.open(self.path)

    def close(self):
        self.window.projects.leave(self.check_nothing_is_lost)

    def save_elsewhere(self):
        project, self.theirs = open_project(self.path), f"Theirs {next(self.numbers)}"
        save_project(replace(project, study=replace(project.study, title=self.theirs)), self.path)

    def answer(self):
        dialog = self.user.dialog
        if isinstance(dialog, QFileDialog):
            dialog.reject()
            return
        chosen = self.random.choice([b for b in dialog.findChildren(QPushButton) if b.isEnabled()])
        self.log.append(chosen.text())
        if chosen.text() in GIVING_UP:
            self.given_up = self.session.history
        elif chosen.text() == "Replace":
            self.theirs = None
        chosen.click()

    def open_cell(self):
        editors = self.window.drawer.tables["sites"].findChildren(QLineEdit)
        return next((editor for editor in editors if not editor.isHidden()), None)

    def check_nothing_is_lost(self):
        session = self.session
        assert not session.worker.busy and not session.writer.busy, self.log
        assert self.entered(session.study).items() >= self.wanted.items(), self.log
        assert session.latest == session.saved or self.given_up is session.history, self.log

    def entered(self, study):
        costs = study.sites.table["cost"]
        return {"form": study.settings.vehicle_cost, "cell": costs[1], "edit": costs[2]}

    def check(self):
        session, stored = self.session, open_project(self.path)
        typed = {"form": float(self.user.field("vehicle_cost").editor.text())}
        typed |= {"cell": float(editor.text())} if (editor := self.open_cell()) else {}
        assert (self.entered(session.study) | typed).items() >= self.wanted.items(), self.log
        assert session.outcome.plan == (session.previewed or session.latest.plan).plan, self.log
        assert self.window.isWindowModified() == session.unsaved, self.log
        if self.theirs:
            assert stored.study.title == self.theirs, self.log
        if not (session.unsaved or session.writer.busy) and stored.study.title == session.study.title:
            assert contents(stored) == contents(session.latest), self.log


@pytest.mark.parametrize("seed", range(4))
def test_no_work_is_lost_whatever_is_done_during_jobs(saved, jobs, seed):
    monkey = Monkey(saved, jobs, seed)
    jobs.holding = True
    for _ in range(STEPS):
        monkey.act()
        monkey.check()
