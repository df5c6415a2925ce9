"""Looking after the site's library: its packs, and its checks of single figures."""

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from desktop_app.context import Context
from desktop_app.dialogs.dialog import Dialog
from desktop_app.pages.library.entry_view import EntryView
from desktop_app.widgets.controls import Button
from desktop_app.widgets.layout import LabelledControls
from desktop_app.widgets.notice import Notice
from desktop_app.widgets.table_view import TableView
from engine.jobs.library import list_site, mark_figures, remove_pack
from engine.library.site.checks import Checkable
from engine.library.site.store import SitePack
from engine.library.titles import entry_name
from engine.options.library import MarkOptions


class PacksDialog(Dialog):
    def __init__(self, context: Context, parent: QWidget) -> None:
        subtitle = "Everything added here, oldest first. Removing one brings back what it replaced."
        super().__init__(parent, "This site's packs", subtitle, (860, 460))
        self._context = context
        self._packs: tuple[SitePack, ...] = ()
        self._chosen: SitePack | None = None
        self.table = TableView("This site's packs", sortable=False)
        self.table.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(TableView.SelectionMode.SingleSelection)
        self.table.row_selected.connect(self._choose)
        self.notice = Notice()
        self.body.addWidget(self.table, 1)
        self.body.addWidget(self.notice)
        self.remove_button = Button("Remove…", self._remove)
        self.set_actions(self.remove_button, Button("Close", self.accept, "primary"))
        self._fill()

    def _fill(self) -> None:
        site = list_site()
        self._packs, self._chosen = tuple(each for each, _ in site.packs), None
        self.table.set_columns(
            {
                "Pack": [each.pack.name if each.pack else each.id for each in self._packs],
                "State": ["Skipped" if each.problems else "In use" for each in self._packs],
                "Holds": ["; ".join(titles) for _, titles in site.packs],
            }
        )
        self.remove_button.setEnabled(False)
        self.notice.show_text("" if site.packs else "Nothing has been added yet.", "info")

    def _choose(self, position: int) -> None:
        self._chosen = self._packs[position]
        self.remove_button.setEnabled(True)
        self.notice.show_text(" ".join(map(str, self._chosen.problems[:3])), "warning")

    def _remove(self) -> None:
        if (chosen := self._chosen) is None:
            return
        question = f'Remove "{chosen.pack.name if chosen.pack else chosen.id}" from this site?'
        if self._context.prompts.confirm("Remove a pack", question, "Remove"):
            self._context.run("Removing", lambda progress: remove_pack(chosen.id), self._removed)

    def _removed(self, result: None) -> None:
        self._context.reload_library()
        self._fill()


class CheckDialog(Dialog):
    def __init__(self, context: Context, parent: QWidget, entry: Checkable) -> None:
        name = entry_name(entry, context.library)
        subtitle = f"Compare every figure of {name} with your own copy of its manual."
        super().__init__(parent, "Mark as checked", subtitle, (640, 620))
        self._context, self._entry = context, entry
        self.view = EntryView()
        self.view.setCurrentWidget(self.view.figures)
        self.view.show_entry(entry, context.library)
        self.against = QLineEdit(placeholderText="The manual, with its version or date")
        self.agrees = QCheckBox("Every figure agrees with it")
        self.body.addWidget(self.view, 1)
        self.body.addLayout(LabelledControls(("Compared with", self.against)))
        self.body.addWidget(self.agrees)
        self.mark_button = Button("Mark as checked", self._mark, "primary")
        self.set_actions(Button("Cancel", self.reject), self.mark_button)
        self.against.textChanged.connect(self._enable)
        self.agrees.toggled.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        self.mark_button.setEnabled(self.agrees.isChecked() and bool(self.against.text().strip()))

    def _mark(self) -> None:
        entry, options = self._entry, MarkOptions(against=self.against.text())
        self._context.run("Saving", lambda progress: mark_figures(entry, options), self._marked)

    def _marked(self, result: None) -> None:
        self._context.reload_library()
        self.accept()
