"""Puts a request through the command, Python or the window, and notes what the user gets."""

from dataclasses import dataclass, field
from pathlib import Path
from unittest import mock

import pandas as pd

import scorebridge
from desktop_app import cli
from desktop_app.commands import convert as convert_command
from desktop_app.pages.convert.wording import form_name
from desktop_app.pages.study_views.groups import GroupsView
from desktop_app.widgets.notice import Notice
from engine.library.messages import FIGURES_NOT_AVAILABLE
from engine.planning.messages import NOT_ACCEPTED
from engine.planning.proposal import measure_of
from engine.problems import Problem, Refusal
from engine.recipes.targets import OWN_SCALE
from engine.reports.study.layouts import usual_layout
from engine.scoring.messages import NOTHING_TO_CONVERT
from engine.study.messages import CAUTION, IDS_ALIKE

RECIPE = "choices.recipe.json"


@dataclass
class Got:
    output: Path
    refusal: tuple[Problem, ...] = ()
    problems: list[Problem] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    frame: pd.DataFrame | None = None

    def note(self, shown):
        self.problems += [each for each in shown if each.code != CAUTION.code]
        self.cautions += [each.message for each in shown if each.code == CAUTION.code]


def _output(request, folder):
    folder.mkdir(parents=True)
    return folder / f"result{request.suffix}"


def by_command(request, folder):
    got = Got(_output(request, folder))
    words = ["-o", str(got.output), "--save-recipe", str(folder / RECIPE)]
    # A printed line lacks the problem's code, so the problems are taken on their way there.
    printed, refused = [], []
    with (
        mock.patch.object(convert_command, "print_problems", printed.extend),
        mock.patch.object(cli, "print_problems", refused.extend),
    ):
        code = cli.main(["convert", request.file, *request.flags, *words])
    assert code == (2 if refused else 0)
    got.refusal = tuple(refused)
    got.note(printed)
    return got


def by_python(request, folder):
    got = Got(_output(request, folder))
    try:
        got.frame = scorebridge.convert(
            request.file, **request.keywords, output=got.output, save_recipe=folder / RECIPE
        )
    except Refusal as refused:
        got.refusal = refused.problems
    else:
        got.problems, got.cautions = (list(got.frame.attrs[k]) for k in ("problems", "cautions"))
    return got


class Clerk:
    """Does in the window what a request's flags say."""

    def __init__(self, user):
        self.user, self.page = user, user.page
        # Painting takes time, and nothing here looks at it.
        self.page.window().setUpdatesEnabled(False)

    @property
    def prepared(self):
        return self.page.draft.prepared

    def messages(self):
        """What message boxes have said since the last call."""
        said = tuple(self.user.prompts.problems)
        self.user.prompts.problems.clear()
        return said

    def open(self, request):
        """Returns the words of the refusal, if there is one."""
        user, start, file = self.user, self.page.start, Path(request.file)
        if recipe := request.keywords.get("recipe"):
            user.prompts.will_answer(Path(recipe))
            user.click(start.recipe_button)
            if user.dialog:
                user.prompts.will_answer(file)
                user.click(user.dialog.file_button)
        else:
            user.prompts.will_answer(file)
            user.click(start.open_button)
        if dialog := user.dialog:
            # It asks how to read the file, under the reason.
            reason = dialog.findChild(Notice).text()
            dialog.reject()
            return reason
        return str(Refusal(*self.messages()))

    def accept(self, ids):
        while wanted := [r for each in self.prepared.offers for r in _readings(each, ids)]:
            name, before = self._name(wanted[0]), self.prepared.offers
            lines = self.page.check.map.offered
            line = next(e for e in lines if any(_readings(offer, ids) for offer in e.offers))
            if line.is_choice:
                self.user.click(next(e for e in line.replies if e.accessibleName() == name))
            elif line.title.text() == name:
                self.user.click(line.accept_button)
            else:
                self.user.choose(line.change_button.menu(), f"No, it is {name}")
            assert self.prepared.offers != before

    def _name(self, finding):
        return form_name(self.prepared.library, measure_of(finding))

    def aim(self, request):
        """The scales are hidden where no form has a link, and a recipe has its own."""
        if "recipe" not in request.keywords and self.page.check.target.isVisible():
            self.user.put_on(request.keywords.get("target", OWN_SCALE))

    def settle(self, warnings=()):
        """Returns what was asked. The command's way is taken: leave out, or read as it stands."""
        asked = []
        while card := self.page.check.question:
            question = self.prepared.questions[0]
            assert question.problem.message in card.text.text()
            assert question.problem not in asked
            asked.append(question.problem)
            if question.blocks:
                self.user.click(card, "Leave out")
            else:
                self.user.click(card.replies[0])
        if card := self.page.check.ids:
            alike = [each for each in warnings if each.code == IDS_ALIKE.code]
            assert alike and all(e.message.split('"')[1] in card.text.text() for e in alike)
            asked += alike
            self.user.click(card.replies[1])
        return asked

    def obstacles(self):
        """The codes that the cards stand for, where there is nothing to convert."""
        check = self.page.check
        codes = {NOT_ACCEPTED.code} if check.offers else set()
        codes |= {
            FIGURES_NOT_AVAILABLE.code for each in check.map.scored if each.missing.isVisible()
        }
        return codes or {NOTHING_TO_CONVERT.code}

    def offers(self, layout):
        captions = [each.text() for each in self.page.save_buttons.menu.actions()]
        return layout is usual_layout(self.prepared.plan.recipe) or f"{layout.title}…" in captions

    def save(self, request, folder, from_groups_tab=False):
        user, buttons, got = self.user, self.page.save_buttons, Got(_output(request, folder))
        user.prompts.will_answer(got.output)
        if from_groups_tab:
            self._save_groups(request.keywords.get("by", ()))
        elif request.keywords.get("brief"):
            user.click(buttons.workbook_button)
        elif request.layout is not usual_layout(self.prepared.plan.recipe):
            user.choose(buttons.menu, request.layout.title)
        elif request.suffix == ".csv":
            user.choose(buttons.menu, "CSV file")
        else:
            user.choose(buttons.menu, "Full workbook")
        if self.page.saved.isVisible():
            results = self.page.results
            got.note([*results.problems.problems, *results.notes.problems, *self.messages()])
        else:
            got.refusal = self.messages()
        return got

    def _save_groups(self, by):
        results = self.page.results
        results.tabs.setCurrentIndex(results.groups_tab)
        self.user.finish()
        view = results.findChild(GroupsView)
        self.user.pick(view.by, next((e for e in by if view.by.findText(e) >= 0), "nothing"))
        self.user.click(view.table_button)


def _readings(offer, ids):
    return [each for each in (offer, *offer.rivals) if {each.source, each.questionnaire} & {*ids}]
