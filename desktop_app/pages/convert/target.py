"""The one scale that a study ends on, and the domains that are set apart from it."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QButtonGroup, QRadioButton, QWidget

from desktop_app.pages.convert.draft import ConversionDraft, Edit
from desktop_app.pages.convert.edit_dialog import EditDialog
from desktop_app.pages.convert.wording import grouped
from desktop_app.widgets.controls import Button, Dropdown
from desktop_app.widgets.layout import Card, LabelledControls, column, panel, row, scrolling
from desktop_app.widgets.text import Label
from engine.library.instruments import Instrument, Metric
from engine.planning.preparing import Prepared
from engine.recipes.targets import OWN_SCALE, domain_of, target_metric
from engine.reports.descriptions import metric_heading

_TARGETS = {
    "adult": "Adult scale",
    "pediatric": "Pediatric scale",
    OWN_SCALE: "Each form's own scale",
}
_AS_CHOSEN = "The scale chosen for the whole file"
Source = Instrument | Metric


def _linked_domains(prepared: Prepared) -> dict[str, list[Source]]:
    """The sources of each domain in which some form can be converted."""
    library = prepared.library
    return {
        domain_of(library, sources[0]): sources
        for sources in grouped(prepared.sources, partial(domain_of, library))
        if any(map(library.links_from, sources))
    }


def _domain_name(prepared: Prepared, domain: str) -> str:
    names = (m.domain_name for m in prepared.library.metrics.values() if m.domain == domain)
    return next(filter(None, names), "") or prepared.library.find(domain).name


def _scale_name(prepared: Prepared, to: str) -> str:
    metric = prepared.library.metrics.get(to)
    return metric_heading(metric) if metric else _TARGETS.get(to, to)


class TargetBar(Card):
    def __init__(self, draft: ConversionDraft) -> None:
        super().__init__()
        self._draft = draft
        self._group = QButtonGroup(self)
        self.buttons = {to: QRadioButton(text) for to, text in _TARGETS.items()}
        for to, button in self.buttons.items():
            self._group.addButton(button)
            button.clicked.connect(lambda _=False, to=to: self._pick(to))
        self.domains_button = Button(
            "By domain…", lambda: DomainsDialog(self, draft).open(), "link"
        )
        self.exceptions = Label(role="muted")
        title = Label("Put the scores on", "strong", wrap=False)
        self.body.setContentsMargins(12, 6, 8, 6)
        self.body.setSpacing(0)
        self.body.addLayout(row(title, *self.buttons.values(), None, self.domains_button))
        self.body.addWidget(self.exceptions)
        # A change that is cancelled leaves the earlier scale in force.
        draft.context.jobs.ended.connect(self.refresh)

    def refresh(self) -> None:
        prepared = self._draft.prepared
        choices, domains = prepared.choices, _linked_domains(prepared)
        self.setVisible(bool(domains))
        self._group.setExclusive(False)
        for to, button in self.buttons.items():
            button.setChecked(to == choices.target and not prepared.needs_target)
        self._group.setExclusive(True)
        overrides = choices.recipe.study.overrides if choices.recipe.study else {}
        text = "\n".join(
            f"Except {_domain_name(prepared, domain)}: {_scale_name(prepared, to)}"
            for domain, to in overrides.items()
            if domain in domains
        )
        self.exceptions.show_text(text if choices.target in _TARGETS else "As the recipe says")

    def _pick(self, to: str) -> None:
        self._draft.change(lambda now: now.choices.aimed_at(to))


class _DomainChoice(QWidget):
    """A domain's scale, and its link's variant where there are several."""

    def __init__(self, prepared: Prepared, domain: str, sources: Sequence[Source]) -> None:
        super().__init__()
        self._prepared, self._sources = prepared, sources
        library, study = prepared.library, prepared.choices.recipe.study
        name = _domain_name(prepared, domain)
        metrics = [library.metric_of(each) for each in sources]
        metrics += [library.metrics[k.target] for s in sources for k in library.links_from(s)]
        options: dict[str | None, str] = {None: _AS_CHOSEN, OWN_SCALE: _TARGETS[OWN_SCALE]}
        options |= {each.id: metric_heading(each) for each in metrics}
        chosen = study.overrides.get(domain) if study else None
        if chosen not in options:
            options[chosen] = _scale_name(prepared, chosen or "")
        self.scale = Dropdown[str | None](f"Scale of {name}")
        self.scale.set_options(((text, to) for to, text in options.items()), chosen)
        self.variant = Dropdown[str](f"Link of {name}")
        self.setLayout(column(self.scale, self.variant, spacing=4))
        self.scale.currentIndexChanged.connect(lambda: self._offer_variants(self.chosen_variant))
        routes = [each.plan.route for each in prepared.entries if each.plan]
        in_use = (r.link.variant for r in routes if r.link and r.source in sources)
        self._offer_variants(prepared.choices.variants.get(domain) or next(in_use, ""))

    @property
    def chosen_variant(self) -> str:
        return self.variant.value if self.variant.count() > 1 else ""

    def _offer_variants(self, chosen: str) -> None:
        library, to = self._prepared.library, self.scale.value
        to = self._prepared.choices.target or OWN_SCALE if to is None else to
        variants = {
            link.variant: link.description
            for source in self._sources
            for link in library.links_from(source)
            if link.description
            and library.metrics[link.target] == target_metric(library, source, to)
        }
        self.variant.set_options(((f"Link: {text}", key) for key, text in variants.items()), chosen)
        self.variant.setVisible(len(variants) > 1)


class DomainsDialog(EditDialog):
    def __init__(self, parent: QWidget, draft: ConversionDraft) -> None:
        prepared = draft.prepared
        domains = _linked_domains(prepared)
        subtitle = "Choose another scale for one domain, or another way of converting it."
        size = (640, min(200 + 76 * len(domains), 620))
        super().__init__(parent, draft, "Scales by domain", subtitle, size)
        self.domains = {key: _DomainChoice(prepared, key, each) for key, each in domains.items()}
        form = LabelledControls(
            *((_domain_name(prepared, key), each) for key, each in self.domains.items())
        )
        self.body.addWidget(scrolling(column(panel(form), None)), 1)
        self.finish_layout()

    def edit(self) -> Edit:
        study = self.draft.prepared.choices.recipe.study
        scales: dict[str, str | None] = dict(study.overrides if study else {})
        scales |= {key: each.scale.value for key, each in self.domains.items()}
        overrides = {key: to for key, to in scales.items() if to is not None}
        variants = {
            k: each.chosen_variant for k, each in self.domains.items() if each.chosen_variant
        }
        return lambda now: now.choices.setting_apart(now.library, overrides, variants)
