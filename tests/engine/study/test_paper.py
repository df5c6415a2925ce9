from dataclasses import replace

import pytest

from engine.jobs.conversion.paper import convert_typed
from engine.study.change import changes
from engine.study.paper import TypedForm, can_be_typed, paper_form


def typed(paper, answers, person="a"):
    lines = zip(paper.lines, answers, strict=True)
    cells = {line.column: line.read(str(answer)) for line, answer in lines if line.column}
    return TypedForm(paper.form.id, person, cells=cells)


def test_every_form_that_is_offered_is_scored_from_its_printed_codes(library):
    forms = [*library.instruments.values(), *library.questionnaires.values()]
    papers = [paper_form(library, each.id) for each in forms if can_be_typed(library, each)]
    assert len(papers) > 60
    for paper in papers:
        columns = [line.column for line in paper.lines if line.column]
        assert len(set(columns)) == len(columns)
        form = typed(paper, [line.answers[-1][0] if line.column else "" for line in paper.lines])
        conversion = convert_typed(library, [form], {form.form: next(iter(paper.targets()))})
        assert conversion.measures, paper.form.id
        for result in conversion.measures:
            scale = result.plan.route.instrument
            assert result.scores.scored[0], scale.id
            if scale.rule.kind == "sum":
                assert result.scores.raw_score[0] == sum(item.points[-1] for item in scale.items)


def test_a_profile_is_typed_in_its_printed_order_with_its_unscored_questions(library):
    paper = paper_form(library, "rand36")
    assert [bool(line.column) for line in paper.lines[:3]] == [True, False, True]
    assert len(paper.lines) == 36
    profile = paper_form(library, "adult_profile_29")
    conversion = convert_typed(library, [typed(profile, [3] * 29)], {profile.form.id: "adult"})
    assert [bool(each.scores.scored[0]) for each in conversion.results if each.summary] == [
        True,
        True,
    ]


def test_an_aid_lifts_its_category(library):
    paper = paper_form(library, "haq_di")
    forms = [typed(paper, [0] * 20 + [aid] + [""] * 7, str(aid)) for aid in (0, 1)]
    scores = convert_typed(library, forms, {"haq_di": ""}).measures[0].scores
    assert scores.score == pytest.approx([0, 2 / 8])


def test_one_name_at_two_ages_is_two_visits(library):
    paper = paper_form(library, "phq9")
    forms = [replace(typed(paper, [n] * 9 + [""]), visit="annual", age=f"4{n}") for n in (2, 1)]
    study = convert_typed(library, forms, {"phq9": ""})
    assert study.roster.visit.cells() == ["annual (age 42)", "annual (age 41)"]
    assert changes(study, study.metrics[0]).change.tolist() == [9]
