"""Works the real window as a person does: by what buttons, menus and fields say."""

import time

from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QFileDialog, QLineEdit, QMenu

from gui.jobs import Worker
from gui.map.frames import Frames
from gui.widgets import Choice

LEFT = Qt.MouseButton.LeftButton
PATIENCE_SECONDS = 300  # the first solve may have to compile


class User:
    def __init__(self, window):
        self.window, self.session = window, window.session

    @property
    def dialog(self):
        """The dialog on top, or None."""
        shown = [dialog for dialog in self.window.findChildren(QDialog) if dialog.isVisible()]
        return shown[-1] if shown else None

    @property
    def message(self):
        banner = self.window.banner
        return banner.text.text() if banner.isVisible() else ""

    def wait_until(self, condition, seconds=PATIENCE_SECONDS):
        deadline = time.monotonic() + seconds
        while True:
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            if condition():
                return
            assert time.monotonic() < deadline, "waited in vain"
            time.sleep(0.002)

    def settle(self):
        """Wait until nothing is left to work out or to draw."""
        parts = lambda kind: self.window.findChildren(kind)  # noqa: E731
        self.wait_until(
            lambda: not any(part.busy for part in (self.session.presenter, *parts(Worker), *parts(Frames)))
        )

    def button(self, text, within=None):
        buttons = (within or self.dialog or self.window).findChildren(QAbstractButton)
        named = [b for b in buttons if b.isVisible() and (b.text() or b.accessibleName()).startswith(text)]
        assert named, f"no button says {text!r}"
        return named[0]

    def click(self, text, within=None, wait=True):
        button = self.button(text, within)
        assert button.isEnabled(), f"{text!r} is greyed out"
        QTest.mouseClick(button, LEFT)
        if wait:
            self.settle()

    def pick(self, menu, *texts, wait=True):
        """An entry of a menu, through any submenus."""
        for text in texts:
            if hasattr(menu, "aboutToShow"):
                menu.aboutToShow.emit()
            named = [action for action in menu.actions() if action.text().replace("&", "").startswith(text)]
            assert named and named[0].isEnabled(), f"{text!r} is not on offer"
            action = named[0]
            # In older PySide, action.menu() makes the menu die with our handle on the action.
            menu = next((sub for sub in self.window.findChildren(QMenu) if sub.menuAction() is action), None)
        action.trigger()
        while popup := QApplication.activePopupWidget():
            popup.close()
        if wait:
            self.settle()

    def menu(self, *texts, wait=True):
        self.pick(self.window.menuBar(), *texts, wait=wait)

    def step(self, title):
        step = self.window.steps.steps[title]
        if step.body.isHidden():
            QTest.mouseClick(step.header, LEFT)
        self.wait_until(step.body.isVisible)
        return step.body

    def other_way(self, step, text, wait=True):
        self.pick(self.button("Other ways", self.step(step)).menu(), text, wait=wait)

    def fill(self, editor, value):
        if isinstance(editor, QLineEdit):
            editor.selectAll()
            QTest.keyClick(editor, Qt.Key.Key_Backspace)
            QTest.keyClicks(editor, value)
            editor.editingFinished.emit()
        elif isinstance(editor, Choice):
            editor.choose(value)
            assert editor.value == value, f"{value!r} is not on offer"
            editor.activated.emit(editor.currentIndex())
        elif editor.isChecked() != value:
            editor.click()
        self.settle()

    def field(self, name):
        return next(form.fields[name] for form in self.window.steps.forms.values() if name in form.fields)

    def set(self, **settings):
        for name, value in settings.items():
            self.fill(self.field(name).editor, value)

    def type(self, name, text):
        """Into a setting's field, without leaving it or pressing Enter."""
        editor = self.field(name).editor
        editor.selectAll()
        QTest.keyClicks(editor, text)

    def choose_file(self, path, wait=True):
        dialog = self.dialog
        assert isinstance(dialog, QFileDialog), "no file is being asked for"
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        if wait:
            self.settle()

    def add(self, step, path):
        """Load a file in its step, agreeing with the preview if there is one."""
        self.click("From a file", self.step(step))
        self.choose_file(path)
        if step != "Roads":
            self.click("Add")

    def spot(self, subject, id):
        """The pixel of a site or a customer."""
        canvas = self.window.map
        features = canvas.content.scene.features(subject)
        x, y = canvas.view.to_pixels(features.xy[features.among("id", [id])])[0]
        return QPoint(round(x), round(y))

    def click_map(self, spot):
        QTest.mouseClick(self.window.map, LEFT, pos=spot)
        self.settle()

    def drag(self, widget, start, end):
        QTest.mousePress(widget, LEFT, pos=start)
        QTest.mouseMove(widget, (start + end) / 2)
        QTest.mouseMove(widget, end)
        QTest.mouseRelease(widget, LEFT, pos=end)
        self.settle()

    def right_click(self, spot, *texts):
        self.window.map.customContextMenuRequested.emit(spot)
        self.pick(QApplication.activePopupWidget(), *texts)

    def tab(self, title):
        drawer = self.window.drawer
        index = next(i for i in range(drawer.count()) if drawer.tabText(i).startswith(title))
        QTest.mouseClick(drawer.tabBar(), LEFT, pos=drawer.tabBar().tabRect(index).center())
        self.settle()
        return drawer.widget(index)


def cells(table, title):
    """The texts of a table's column, from the top."""
    column = [column.title for column in table.rows.columns].index(title)
    return [table.rows.text(row, column) for row in range(table.rows.rowCount())]


def cell(table, id, title):
    column = [column.title for column in table.rows.columns].index(title)
    return table.rows.index(cells(table, table.rows.columns[0].title).index(id), column)
