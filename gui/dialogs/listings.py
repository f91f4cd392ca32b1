"""The dialog in which the columns of a file of vehicles or of sizes are chosen."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QWidget

from geo.layers import Preview, Question, ReadOptions
from geo.layers.previews import preview_listing
from gui.dialogs.base import Dialog, form_of
from gui.dialogs.reading import ReadingChoices
from gui.widgets import label, row, say, styled
from study.wording import counted


class ListingDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        found: Preview,
        options: ReadOptions,
        titles: Mapping[str, str],
        then: Callable[[Preview, ReadOptions], object],
    ) -> None:
        super().__init__(parent, f"Columns of {found.path.name}", "Use these columns")
        self.found = found
        self.choices = choices = ReadingChoices(self, titles, options)
        self.verdict = label(role="note", wrap=True)
        self.submit = lambda: then(self.found, choices.options)
        fields: list[tuple[str, QWidget]] = [("Sheet", choices.sheet)]
        fields += [(title, choices.field(role)) for role, title in titles.items()]
        fields += [("Decimals", choices.decimal), ("Encoding", choices.encoding)]
        half = len(fields) // 2 + 1
        left, right = form_of(dict(fields[:half])), form_of(dict(fields[half:]))
        self.body.addLayout(row(left, right, gap=18))
        left.setRowVisible(choices.sheet, len(found.sheets) > 1)
        self.body.addWidget(self.verdict)
        self.setMinimumWidth(720)
        choices.changed.connect(self._read)
        self._show(found)

    def _read(self) -> None:
        self.ok.setEnabled(False)
        arguments = self.found.path, self.found.kind, self.choices.options
        self.worker.start("Reading the table", lambda job: preview_listing(*arguments), self._show)

    def _show(self, found: Preview) -> None:
        self.found = found
        self.choices.show(found, {})
        self.ok.setEnabled(found.problem is None)
        if found.problem:
            tone = "warning" if isinstance(found.problem, Question) else "bad"
            say(styled(self.verdict, tone=tone), str(found.problem))
        else:
            say(styled(self.verdict, tone="good"), f"{counted(found.row_count, 'row')} can be used.")
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
