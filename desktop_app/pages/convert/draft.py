"""The conversion being prepared. Each change is planned off the window's thread."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from desktop_app.context import Context
from engine.jobs.conversion.converting import revise
from engine.planning.preparing import Prepared
from engine.problems import Problem, Refusal
from engine.progress import Progress
from engine.recipes.choices import Choices

Edit = Callable[[Prepared], Choices]


class ConversionDraft(QObject):
    changed = Signal()

    def __init__(self, context: Context, prepared: Prepared) -> None:
        super().__init__()
        self.context = context
        self.prepared = prepared
        self._saved_choices = prepared.choices
        context.library_changed.connect(self._follow_library)

    @property
    def has_unsaved_choices(self) -> bool:
        return self.prepared.choices is not self._saved_choices

    def mark_saved(self) -> None:
        self._saved_choices = self.prepared.choices

    def change(
        self,
        edit: Edit,
        on_done: Callable[[], object] | None = None,
        on_refused: Callable[[Refusal], object] | None = None,
    ) -> None:
        """`edit` runs in the job, after every change before it, and must touch no widget.

        With `on_refused`, a change that cannot be followed is not made. Without it, the change is
        made, and the page shows what stands in its way.
        """

        def work(_: Progress) -> Prepared:
            before = self.prepared
            after = revise(before, edit(before), self.context.library)
            new = [each for each in _refusals(after) if each not in _refusals(before)]
            if on_refused and new:
                raise Refusal(*new)
            return after

        def take(prepared: Prepared) -> None:
            self.show(prepared)
            if on_done:
                on_done()

        self.context.run("Checking the choices", work, take, on_refused)

    def show(self, prepared: Prepared) -> None:
        self.prepared = prepared
        self.changed.emit()

    def _follow_library(self) -> None:
        self.change(lambda prepared: prepared.choices)


def _refusals(prepared: Prepared) -> list[Problem]:
    unsettled = (each.problem for each in prepared.plan.left_out if each.why == "unsettled")
    return [*prepared.refused, *unsettled]
