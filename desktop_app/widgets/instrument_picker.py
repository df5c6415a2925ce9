"""A searchable list of the instruments, and of the scores that can be converted."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QShowEvent
from PySide6.QtWidgets import (
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from desktop_app.context import Context
from desktop_app.theme import colours
from desktop_app.widgets.layout import column
from desktop_app.widgets.text import Label
from engine.library.catalogue import standing
from engine.library.dead_ends import why_left_out
from engine.library.instruments import Instrument, Metric
from engine.library.library import Library
from engine.library.questionnaires import Questionnaire
from engine.library.search import Hit, names_missing_link, search

Source = Instrument | Metric
Index = QModelIndex | QPersistentModelIndex

_ID = Qt.ItemDataRole.UserRole
_RANK = Qt.ItemDataRole.UserRole + 1
_DETAIL = Qt.ItemDataRole.AccessibleDescriptionRole
_NO_MATCH = "Nothing matches. Try fewer words. New instruments are added under Library."
_PADDING = 7
_WRAP = Qt.TextFlag.TextWordWrap


def _status(library: Library, source: Source, verification: bool) -> str:
    """How well the figures that score `source` are verified, or that they are missing."""
    if isinstance(source, Metric):
        return "Scores that you already have"
    level, words = standing(source, library)
    if level != "missing" and not verification:
        return ""
    return f"{words}: compare with your manual" if level == "unchecked" else words


class _SourceDelegate(QStyledItemDelegate):
    """The name in full, and under it how well it is verified."""

    def __init__(self, view: QListWidget) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        width = max(self._view.viewport().width() - 2 * _PADDING, 80)
        name = QFontMetrics(self._name_font()).boundingRect(0, 0, width, 0, _WRAP, index.data())
        detail = option.fontMetrics.boundingRect(0, 0, width, 0, _WRAP, index.data(_DETAIL))
        under = detail.height() if index.data(_DETAIL) else 0
        return QSize(width, name.height() + under + 2 * _PADDING)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, colours().fill("info"))
            edge = option.rect.adjusted(0, 0, 3 - option.rect.width(), 0)
            painter.fillRect(edge, colours().ink("info"))
        box = option.rect.adjusted(_PADDING, _PADDING, -_PADDING, -_PADDING)
        painter.setPen(QColor(colours().muted))
        painter.drawText(box, Qt.AlignmentFlag.AlignBottom | _WRAP, index.data(_DETAIL))
        painter.setFont(self._name_font())
        painter.setPen(QColor(colours().text))
        painter.drawText(box, _WRAP, index.data())
        painter.restore()

    def _name_font(self) -> QFont:
        font = QFont(self._view.font())
        font.setWeight(QFont.Weight.Medium)
        return font


class _RankedItem(QListWidgetItem):
    def __lt__(self, other: QListWidgetItem) -> bool:
        return bool(self.data(_RANK) < other.data(_RANK))


class _SourceList(QListWidget):
    def keyboardSearch(self, search: str) -> None:
        """Qt would select a row by its first letter, even one that the search has hidden."""


class InstrumentPicker(QWidget):
    """Follows the library. `accept` narrows the list to the sources for which it is true.

    Questionnaires with several scales are listed too where `profiles` is true for them, and
    scores that have no link with `all_scores`. The IDs in `first` lead until something is typed.
    A page that shows a route's status turns `verification` off, so that there is only one.
    """

    source_changed = Signal(str)  # the ID of an instrument or metric

    def __init__(
        self,
        context: Context,
        accept: Callable[[Source], bool] | None = None,
        profiles: Callable[[Questionnaire], bool] | None = None,
        all_scores: bool = False,
        first: Sequence[str] = (),
        verification: bool = True,
    ) -> None:
        super().__init__()
        self._context = context
        self._accept = accept
        self._profiles, self._all_scores = profiles, all_scores
        self._first, self._verification = first, verification
        self._detected: Mapping[str, str] = {}
        self._hits: Mapping[str, Hit] = {}
        self.source_id = ""
        self.search = QLineEdit(placeholderText="Search by name", clearButtonEnabled=True)
        self.search.setAccessibleName("Search instruments")
        self.list = _SourceList()
        self.list.setWordWrap(True)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setAccessibleName("Instruments")
        self.list.setItemDelegate(_SourceDelegate(self.list))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.note = Label(role="muted")
        self.setLayout(column(self.search, self.note, (self.list, 1), spacing=6))
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._take_match)
        self.list.itemSelectionChanged.connect(self._announce)
        context.library_changed.connect(self._fill)
        self._fill()

    def set_detected(self, detected: Mapping[str, str]) -> None:
        """Put these IDs first, each with a few words: "Found in your file"."""
        self._detected = detected
        self._fill()

    def select(self, source_id: str) -> None:
        for item in self._items():
            if item.data(_ID) == source_id:
                if item.isHidden():
                    self.search.clear()
                self.list.setCurrentItem(item)

    def shown_ids(self) -> list[str]:
        return [item.data(_ID) for item in self._items() if not item.isHidden()]

    def target_named(self, source_id: str) -> str:
        """The metric that the search asks to convert this source to: "HAQ to SF-36"."""
        return self._hits[source_id].target if source_id in self._hits else ""

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        # Rows wrap, so where the chosen one lies is known only once the list has its width.
        QTimer.singleShot(0, self, self._reveal_choice)

    def _reveal_choice(self) -> None:
        self.list.doItemsLayout()
        for item in self.list.selectedItems():
            self.list.scrollToItem(item)

    def _items(self) -> list[QListWidgetItem]:
        return [self.list.item(position) for position in range(self.list.count())]

    def _fill(self) -> None:
        library = self._context.library
        scores = [
            metric
            for metric in library.metrics.values()
            if metric.id not in library.instruments
            and (self._all_scores or library.links_from(metric) or metric.id in self._detected)
        ]
        # Questionnaires go before the single forms, some of which are named as parts of them.
        rows = [
            (profile, f"{len(profile.scales)} scales")
            for profile in library.questionnaires.values()
            if self._profiles and self._profiles(profile)
        ]
        answered = library.forms_and_tests if self._all_scores else library.instruments
        sources: list[Source] = [*answered.values(), *scores]
        forms = [
            (e, _status(library, e, self._verification)) for e in filter(self._accept, sources)
        ]
        self.list.blockSignals(True)
        self.list.clear()
        for entry, status in (*rows, *forms):
            item = _RankedItem(entry.full_name, self.list)
            item.setData(_ID, entry.id)
            item.setData(_DETAIL, " · ".join(filter(None, (self._detected.get(entry.id), status))))
        self._filter()
        self.select(self.source_id)
        self.list.blockSignals(False)
        self._announce()

    def _filter(self) -> None:
        """Rows are hidden and moved, never removed, so that the choice outlasts a search."""
        self._hits = {hit.id: hit for hit in search(self._context.library, self.search.text())}
        is_typed = self.search.text().strip()
        leading = filter(self._detected.get, self._hits) if is_typed else self._detected
        ids = dict.fromkeys((*leading, *(() if is_typed else self._first), *self._hits))
        ranks = {source_id: rank for rank, source_id in enumerate(ids)}
        for item in self._items():
            item.setData(_RANK, ranks.get(item.data(_ID), len(ranks)))
        self.list.sortItems()
        for item in self._items():
            item.setHidden(item.data(_ID) not in self._hits)
        self.list.scrollToTop()
        self.note.show_text(self._what_is_missing())

    def _what_is_missing(self) -> str:
        """Names what fits the search better than any row does, but is not for this page."""
        library, shown = self._context.library, self.shown_ids()
        cheapest = min((self._hits[key].fit[0] for key in shown), default=None)
        left_out = [
            library.find(key)
            for key, hit in self._hits.items()
            if key not in library.questionnaires
            and (cheapest is None or (key in library.instruments and hit.fit[0] < cheapest))
        ]
        return why_left_out(library, left_out) or ("" if shown else _NO_MATCH)

    def _take_match(self) -> None:
        """Several matches are often versions of one form, and the first would be a guess."""
        shown = self.shown_ids()
        if len(shown) == 1 and not names_missing_link(self._context.library, self.search.text()):
            self.select(shown[0])
        elif shown:
            self.list.setFocus()
            self.list.selectionModel().clearCurrentIndex()  # so that Down takes the first

    def _announce(self) -> None:
        selected = self.list.selectedItems()
        source_id = selected[0].data(_ID) if selected else ""
        if source_id != self.source_id:
            self.source_id = source_id
            self.source_changed.emit(source_id)
