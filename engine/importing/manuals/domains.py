"""The metric that a title names. A name that is only nearly a known one is another metric."""

from dataclasses import dataclass

from msgspec.structs import replace

from engine.importing.manuals.titles import NEW_NORMS_FROM, TableTitle, words_of
from engine.importing.new_forms import FormFacts, new_metric
from engine.library.instruments import Instrument, Metric
from engine.library.library import Library


def wordings(metric: Metric) -> set[frozenset[str]]:
    return {words_of(name) for name in (metric.domain_name, *metric.names) if name}


@dataclass(frozen=True)
class Domains:
    library: Library
    system: str
    subject: str  # the manual's own title

    def read(self, title: TableTitle, population: str, version: str) -> tuple[Metric, FormFacts]:
        """The metric is the library's, or a new one."""
        code = "".join(title.forms)
        has_new_norms = title.has_new_norms or version >= NEW_NORMS_FROM
        if not has_new_norms and (metric := self._by_form_name(title, population)):
            return metric, FormFacts(" ".join(title.names), code, version, title.item_count)
        name, remarks = self._name(title)
        like = self.like(name)
        if has_new_norms:
            name = f"{like.domain_name if like else name} GenPop"
        metric = self._own(population, name)
        if metric is None:
            metric = new_metric(self.system, population, name, self.like(name))
            metric = replace(metric, higher_is=like.higher_is) if like else metric
        form = f"{code} ({', '.join(remarks)})".strip() if remarks else code
        return metric, FormFacts(name, form, version, title.item_count)

    def like(self, *names: str) -> Metric | None:
        """A metric of this name in any population, in this system if there is one."""
        words = words_of(*names)
        return min(
            (e for e in self.library.metrics.values() if e.is_t_score and words in wordings(e)),
            key=lambda each: (each.system != self.system, words_of(each.domain_name) != words),
            default=None,
        )

    def forms(self, metric: Metric, form: str) -> list[Instrument]:
        """Those of this designation. All, if the title or the metric's forms have none."""
        forms = [each for each in self.library.instruments.values() if each.metric == metric.id]
        has_designations = any(each.form for each in forms)
        named = [each for each in forms if each.form.casefold() == form.casefold()]
        if form:
            return named or ([] if has_designations or "(" in form else forms)
        return [each for each in forms if each.form] if has_designations else forms

    def _metrics(self, population: str) -> list[Metric]:
        return [
            each
            for each in self.library.metrics.values()
            if each.is_t_score and (each.system, each.population) == (self.system, population)
        ]

    def _own(self, population: str, name: str) -> Metric | None:
        like = self.like(name)
        metrics = self._metrics(population)
        named = [each for each in metrics if words_of(name) in wordings(each)]
        if like and like.system == self.system:
            named = [each for each in metrics if each.domain == like.domain]
        return named[0] if named else None

    def _by_form_name(self, title: TableTitle, population: str) -> Metric | None:
        """Where a known form's own name has all the words: "Fatigue 13a (FACIT-Fatigue)"."""
        words = words_of(*title.names, *title.remarks)
        for metric in self._metrics(population):
            for form in self.forms(metric, "".join(title.forms)):
                is_named = any(
                    each <= words <= each | words_of(form.name) for each in wordings(metric)
                )
                if is_named and "(" not in form.form:
                    return metric
        return None

    def _name(self, title: TableTitle) -> tuple[str, tuple[str, ...]]:
        """The domain's name, and the remarks that concern only the form."""
        names, remarks = title.names, title.remarks
        parts = (*names, *remarks)
        if self.like(*parts):
            names, remarks = parts, ()
        elif len(parts) == 2 and all(map(self.like, parts)):
            # "Physical Function - Mobility": the manual's subject, and a part of it.
            narrower = [each for each in parts if not words_of(each) <= words_of(self.subject)]
            names, remarks = (narrower[0] if len(narrower) == 1 else parts[-1],), ()
        elif not (title.forms and words_of(*names) <= words_of(self.subject)):
            # Outside the domain's own manual, a remark may make it another measure altogether.
            names, remarks = parts, ()
        name = " ".join(names)
        return name.title() if name.isupper() else name, remarks
