"""The list of all that a source can be converted to, and the versions of the chosen link."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from desktop_app.context import Context
from desktop_app.settings import RouteChoice
from desktop_app.widgets.controls import Button, Dropdown
from desktop_app.widgets.layout import LabelledControls, column, panel, row
from desktop_app.widgets.text import tooltip
from engine.arithmetic.crosswalk import has_crosswalk
from engine.library.routes import Route, reverse_route, routes_from
from engine.reports.crosswalk.names import scale_name

_TARGET = Qt.ItemDataRole.UserRole
_MOST_ROWS = 5


def route_choice(route: Route) -> RouteChoice:
    return (route.source.id, route.target_metric.id, route.link.variant if route.link else "")


class DirectionPicker(QWidget):
    """`route` is None while the source is unknown or has no crosswalk."""

    route_changed = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._routes: list[Route] = []
        self.source_id = ""
        self.route: Route | None = None
        self.reverse: Route | None = None
        self.targets = QListWidget()
        self.targets.setObjectName("targets")
        self.targets.setAccessibleName("To")
        self.targets.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.swap_button = Button("Swap From and To", self._swap, "link")
        self.variant = Dropdown[str]("Version of the link")
        self._variants = panel(LabelledControls(("Link", self.variant)))
        beside = column(self._variants, row(self.swap_button, None), None, spacing=2)
        self.setLayout(row((column(self.targets, None, spacing=0), 1), (beside, 1)))
        self.targets.currentRowChanged.connect(lambda: self._show_route(""))
        self.variant.activated.connect(lambda: self._show_route(self.variant.value))
        context.library_changed.connect(self._follow_library)

    def set_source(self, source_id: str, target: str = "", variant: str = "") -> None:
        """Without a `target`, a conversion is taken before the form's own score."""
        library = self._context.library
        source = library.instruments.get(source_id) or library.metrics.get(source_id)
        self.source_id = source_id if source else ""
        routes = filter(has_crosswalk, routes_from(library, source)) if source else ()
        self._routes = sorted(routes, key=_rank)
        names = {each.target_metric.id: _target_name(each) for each in self._routes}
        self.targets.blockSignals(True)
        self.targets.clear()
        for key, name in names.items():
            item = QListWidgetItem(name, self.targets)
            item.setData(_TARGET, key)
            item.setToolTip(tooltip(name))
        self.targets.setCurrentRow(list(names).index(target) if target in names else 0)
        self.targets.blockSignals(False)
        self.targets.ensurePolished()  # rows are measured with the theme's padding only after this
        height = min(len(names), _MOST_ROWS) * self.targets.sizeHintForRow(0)
        self.targets.setFixedHeight(height + 2 * self.targets.frameWidth())
        self.setVisible(bool(names))
        self._show_route(variant)

    def _show_route(self, variant: str) -> None:
        item = self.targets.currentItem()
        routes = {
            route_choice(each)[2]: each
            for each in self._routes
            if each.target_metric.id == item.data(_TARGET)
        }
        self.variant.set_options(
            (((each.link and each.link.description) or key, key) for key, each in routes.items()),
            variant,
        )
        self._variants.setVisible(len(routes) > 1)
        self.route = routes[self.variant.value] if routes else None
        self.reverse = reverse_route(self._context.library, self.route) if self.route else None
        self.swap_button.setVisible(self.reverse is not None)
        self.swap_button.setToolTip(tooltip(self.reverse.label if self.reverse else ""))
        self.route_changed.emit()

    def _swap(self) -> None:
        if self.reverse:
            self.set_source(*route_choice(self.reverse))

    def _follow_library(self) -> None:
        self.set_source(*(route_choice(self.route) if self.route else (self.source_id,)))


def _rank(route: Route) -> tuple[bool, ...]:
    """Conversions first, and of those the ones to PROMIS, on which studies meet."""
    usual = route.instrument.crosswalk_target if route.instrument else ""
    target = route.target_metric
    return (route.link is None, target.system != "promis", target.id != usual)


def _target_name(route: Route) -> str:
    name = scale_name(route.target_metric)
    return name if route.link else f"{name} (its own score)"
