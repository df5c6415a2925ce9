"""The directions that a source offers, in words, with the chosen link's cautions."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from desktop_app.context import Context
from desktop_app.widgets.controls import Button, Dropdown
from desktop_app.widgets.layout import LabelledControls, column, panel, row
from desktop_app.widgets.notice import Notice
from desktop_app.widgets.text import Label, tooltip
from engine.library.availability import obstacle
from engine.library.routes import Route, reverse_route, routes_from


class _Directions(Dropdown[str]):
    def shortened(self, text: str, width: int) -> str:
        """The source gives way first: it is the target that is being chosen."""
        source, arrow, target = text.partition(" → ")
        room = width - self.fontMetrics().horizontalAdvance(arrow + target)
        return super().shortened(super().shortened(source, room) + arrow + target, width + 2)


class DirectionPicker(QWidget):
    """`route` is None while the source is unknown or cannot be scored; the picker says why."""

    route_changed = Signal()  # by the user or by the library, never by `set_source`

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._routes: tuple[Route, ...] = ()
        self._source_id = ""
        self.route: Route | None = None
        self.direction = _Directions("Direction")
        self.swap_button = Button("Swap", self._swap)
        self.swap_button.setAccessibleName("Swap the direction")
        self.variant = Dropdown[str]()
        self._choice = panel(row((self.direction, 1), self.swap_button))
        self._variants = panel(LabelledControls(("Version of the link", self.variant)))
        self.cautions = Notice()
        self.sources = Label(role="muted")
        self.setLayout(column(self._choice, self._variants, self.cautions, self.sources, spacing=8))
        self.direction.activated.connect(lambda: self._choose(self.direction.value, ""))
        self.variant.activated.connect(
            lambda: self._choose(self.direction.value, self.variant.value)
        )
        context.library_changed.connect(self._follow_library)
        self.set_source("")

    @property
    def choice(self) -> tuple[str, str, str]:
        """The IDs of source, target and variant. A swap changes the source too."""
        link = self.route.link if self.route else None
        return (self._source_id, link.target if link else "", link.variant if link else "")

    def set_source(self, source_id: str, target: str = "", variant: str = "") -> None:
        """Without a `target`, the first direction is taken: an instrument's own score."""
        library = self._context.library
        source = library.instruments.get(source_id) or library.metrics.get(source_id)
        self._source_id = source_id
        self._routes = routes_from(library, source) if source else ()
        directions = {each.target_metric.id: each.label for each in self._routes}
        self.direction.set_options(((label, key) for key, label in directions.items()), target)
        self._choice.setVisible(bool(self._routes))
        if self._routes:
            self._show_route(self.direction.value, variant)
            return
        self.route = None
        self._variants.hide()
        self.sources.show_text("")
        problem = obstacle(library, source) if source else None
        self.cautions.show_text(problem.message if problem else "", "warning")

    def _show_route(self, target: str, variant: str) -> None:
        routes = {
            each.link.variant if each.link else "": each
            for each in self._routes
            if each.target_metric.id == target
        }
        self.variant.set_options(
            (((each.link and each.link.description) or key, key) for key, each in routes.items()),
            variant,
        )
        self._variants.setVisible(len(routes) > 1)
        self.route = route = routes[self.variant.value]
        reverse = reverse_route(self._context.library, route)
        self.swap_button.setVisible(reverse is not None)
        self.swap_button.setToolTip(tooltip(reverse.label if reverse else ""))
        warns = any(caution.severity == "warning" for caution in route.cautions)
        self.cautions.show_text(
            "\n".join(caution.text for caution in route.cautions), "warning" if warns else "info"
        )
        self.sources.show_text(
            "\n".join(
                f"{role}: {source.short or source.citation} ({source.status})"
                for role, source in route.sources()
            )
        )

    def _choose(self, target: str, variant: str) -> None:
        self._show_route(target, variant)
        self.route_changed.emit()

    def _swap(self) -> None:
        reverse = reverse_route(self._context.library, self.route) if self.route else None
        if reverse and reverse.link:
            self.set_source(reverse.source.id, reverse.link.target, reverse.link.variant)
            self.route_changed.emit()

    def _follow_library(self) -> None:
        source, _, variant = self.choice
        self.set_source(source, self.route.target_metric.id if self.route else "", variant)
        self.route_changed.emit()
