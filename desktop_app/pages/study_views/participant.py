"""One participant's report on screen, exactly as it is saved."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, QSize, QSortFilterProxyModel, QStringListModel, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QLineEdit, QListView, QScrollArea, QSizePolicy, QWidget

from desktop_app.context import Context
from desktop_app.pages.study_views.view import StudyView, file_stem
from desktop_app.prompts import PDF_FILES
from desktop_app.widgets.controls import Button
from desktop_app.widgets.layout import column, panel, row
from desktop_app.widgets.notice import SavedNotice
from engine.jobs.conversion.views import save_reports
from engine.reports.participant.sentences import report_text
from engine.study.participant import Participant, Participants
from engine.study.study import Study

_LIST_WIDTH = 190
_PAPER_WIDTH = 794  # A4 at its real size
_BLANK_TOP = 0.08  # of the page's width: its upper margin, which would push a scale out of view


class _Sheet(QWidget):
    """A report's page, at its real size where there is room."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Participant report")
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self._pdf = b""
        self._image = QImage()

    def show_participant(self, participant: Participant | None) -> None:
        from engine.reports.participant.report import participant_page

        self._pdf = participant_page(participant) if participant else b""
        self._image = QImage()
        self.setAccessibleDescription(report_text(participant) if participant else "")
        self.update()

    def page_area(self) -> QRect:
        """Where the whole page lies. Its top is above this widget's."""
        width = min(self.width(), _PAPER_WIDTH)
        blank = round(width * _BLANK_TOP)
        return QRect((self.width() - width) // 2, -blank, width, self.heightForWidth(width) + blank)

    def heightForWidth(self, width: int) -> int:
        from engine.writers.pdf import PAGE_SHAPE

        return round(min(width, _PAPER_WIDTH) * (PAGE_SHAPE - _BLANK_TOP))

    def sizeHint(self) -> QSize:
        return QSize(0, 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        from desktop_app.printing import page_image

        if not self._pdf:
            return
        ratio, page = self.devicePixelRatioF(), self.page_area()
        if abs(self._image.width() - page.width() * ratio) > 2:
            self._image = page_image(self._pdf, round(page.width() * ratio))
            self._image.setDevicePixelRatio(ratio)
        with QPainter(self) as painter:
            painter.drawImage(page.topLeft(), self._image)


class ParticipantView(StudyView):
    def __init__(self, context: Context, saved: SavedNotice) -> None:
        super().__init__(context, saved)
        self._everyone: Participants | None = None
        self._names = QStringListModel(self)
        self._matching = QSortFilterProxyModel(self)
        self._matching.setSourceModel(self._names)
        self._matching.setFilterCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.search = QLineEdit(placeholderText="Find an ID", clearButtonEnabled=True)
        self.search.setAccessibleName("Find a participant by ID")
        self.list = QListView(uniformItemSizes=True)
        self.list.setAccessibleName("Participants")
        self.list.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self.list.ensurePolished()
        self.list.setModel(self._matching)
        self.one_button = Button("Save this report…", self._save_one)
        self.all_button = Button("Save everyone's…", self._save_all)
        self.sheet = _Sheet()
        area = QScrollArea(widgetResizable=True)
        area.setAccessibleName("Participant report")
        area.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        area.setWidget(self.sheet)
        people = panel(
            column(self.search, (self.list, 1), self.one_button, self.all_button, spacing=6)
        )
        people.setFixedWidth(_LIST_WIDTH)
        self.setLayout(row(people, (area, 1), spacing=12))
        self.search.textChanged.connect(self._filter)
        self.list.selectionModel().currentChanged.connect(self._show_person)

    def _fill(self, study: Study) -> None:
        self._everyone = Participants(study)
        self._names.setStringList(self._everyone.names)
        self.all_button.setEnabled(bool(self._everyone.names))
        self.search.clear()
        self._filter()

    def _filter(self) -> None:
        wanted = self.search.text().strip()
        self._matching.setFilterFixedString(wanted)
        first = self._matching.index(0, 0)
        exact = self._matching.match(first, 0, wanted, flags=Qt.MatchFlag.MatchFixedString)
        self.list.setCurrentIndex(exact[0] if exact else first)
        self._show_person()

    def _number(self) -> int:
        """The chosen participant's, or -1."""
        return self._matching.mapToSource(self.list.currentIndex()).row()

    def _show_person(self) -> None:
        everyone, number = self._everyone, self._number()
        is_chosen = everyone is not None and 0 <= number < len(everyone)
        self.sheet.show_participant(
            everyone.participant(number) if everyone and is_chosen else None
        )
        self.one_button.setEnabled(is_chosen)

    def _save_one(self) -> None:
        self._save_reports(f"{self.list.currentIndex().data()[:60]}_report.pdf", [self._number()])

    def _save_all(self) -> None:
        assert self._everyone is not None
        name = f"{file_stem(self._everyone.study)}_reports.pdf"
        self._save_reports(name, range(len(self._everyone)))

    def _save_reports(self, name: str, numbers: Sequence[int]) -> None:
        everyone = self._everyone
        assert everyone is not None
        self._save(
            "Save as PDF",
            name,
            PDF_FILES,
            lambda path, progress: save_reports(everyone, numbers, path, progress),
        )
