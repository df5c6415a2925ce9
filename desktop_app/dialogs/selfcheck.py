"""Help > Self-check: check this installation, and save the validation record."""

from PySide6.QtWidgets import QWidget

from desktop_app.context import Context
from desktop_app.dialogs.dialog import Dialog
from desktop_app.widgets.controls import Button
from desktop_app.widgets.job_bar import JobBar
from desktop_app.widgets.notice import Notice, SavedNotice
from desktop_app.widgets.table_view import TableView
from engine.jobs.selfcheck.outcome import SelfCheck
from engine.jobs.selfcheck.record import record_name, save_record
from engine.progress import Progress


class SelfCheckDialog(Dialog):
    def __init__(self, context: Context, parent: QWidget) -> None:
        super().__init__(
            parent,
            "Self-check",
            "Recomputes the published tables and worked examples on this computer, checks that "
            "the bundled library is unchanged, and saves and rereads a workbook. "
            "It uses none of your data.",
            (980, 580),
        )
        self._context = context
        self._selfcheck: SelfCheck | None = None
        self.verdict = Notice()
        self.table = TableView("Checks")
        self.saved = SavedNotice(context)
        self.run_button = Button("Run again", self._run)
        self.save_button = Button("Save the record…", self._save, "primary")
        self.body.addWidget(self.verdict)
        self.body.addWidget(self.table, 1)
        self.body.addWidget(self.saved)
        self.body.addWidget(JobBar(context.jobs))
        self.set_actions(Button("Close", self.reject), self.run_button, self.save_button)
        context.jobs.ended.connect(self._unlock)
        self._run()

    def _run(self) -> None:
        self._selfcheck = None
        self.run_button.setEnabled(False)
        self.save_button.setEnabled(False)
        self.saved.hide()
        self.table.set_columns({"Result": [], "Check": [], "Finding": []})
        self.verdict.show_text(
            "There is no result until the self-check has run to its end.", "info"
        )
        self._context.run("Self-check", _work, self._show)

    def _unlock(self) -> None:
        self.run_button.setEnabled(True)

    def _show(self, selfcheck: SelfCheck) -> None:
        self._selfcheck = selfcheck
        checks = sorted(selfcheck.checks, key=lambda check: check.passed)
        self.table.set_columns(
            {
                "Result": [check.verdict for check in checks],
                "Check": [check.name for check in checks],
                "Finding": [check.finding for check in checks],
            },
            tint=lambda row, _: None if checks[row].passed else "error",
        )
        self.verdict.show_text(selfcheck.verdict, "error" if selfcheck.failures else "ok")
        self.save_button.setEnabled(True)
        self.save_button.setFocus()

    def _save(self) -> None:
        if (selfcheck := self._selfcheck) is None:
            return
        name = record_name(selfcheck.made_at)
        if path := self._context.prompts.file_to_save("Save the record", name, "PDF (*.pdf)"):
            self._context.run(
                "Saving the record",
                lambda _: save_record(selfcheck, path),
                lambda _: self.saved.show_saved(path),
            )


def _work(progress: Progress) -> SelfCheck:
    # Imported here so that the dialog appears before the engine has loaded.
    from engine.jobs.selfcheck.running import run_selfcheck

    return run_selfcheck(progress)
