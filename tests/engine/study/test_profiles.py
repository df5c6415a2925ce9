"""Questionnaires with several scales, and their summary scores."""

import numpy as np
import pandas as pd
import pytest

import scorebridge

PROFILE = "adult_profile_29"


@pytest.fixture
def answers(library):
    """Forty simulated people whose domains go together, under the items' IDs."""
    rng, columns = np.random.default_rng(3), {"id": [f"p{n}" for n in range(40)]}
    worse = rng.normal(size=40)
    for scale in library.scales(library.questionnaires[PROFILE]):
        for item in scale.items:
            level = (worse if scale.higher_is == "worse" else -worse) + rng.normal(0, 0.5, 40)
            by_points = np.array(
                [code for _, code in sorted(zip(item.points, item.codes, strict=True))]
            )
            places = np.clip((level / 4 + 0.5) * len(by_points), 0, len(by_points) - 1)
            columns[item.id] = by_points[places.astype(int)]
    return pd.DataFrame(columns)


def test_the_summaries_are_the_weighted_sums_of_the_scales(answers, library):
    study = scorebridge.convert(answers)
    summaries = library.questionnaires[PROFILE].summaries
    assert len(summaries) == 2
    for summary in summaries:
        own = {t.scale: study[library.instruments[t.scale].own_metric] for t in summary.terms}
        z = sum(t.weight * (own[t.scale] - t.mean) / t.sd for t in summary.terms)
        assert study[summary.metric].to_numpy() == pytest.approx(50 + 10 * z)
    assert study.promis29_physical_summary.corr(study.promis_physical_function) > 0.9
    assert study.promis29_mental_summary.corr(study.promis_depression) < -0.8


def test_a_summary_rests_on_the_scales_own_scores_whatever_they_are_converted_to(answers):
    own, converted = scorebridge.convert(answers), scorebridge.convert(answers, target="pediatric")
    assert "promis_fatigue" not in converted
    assert converted.promis29_mental_summary.equals(own.promis29_mental_summary)


def test_a_summary_needs_every_scale(answers):
    answers = answers.astype(object)
    answers.loc[0, "EDDEP04"] = ""
    study = scorebridge.convert(answers)
    assert study.promis29_mental_summary.isna().tolist()[:2] == [True, False]
    assert "needs a score on each of its scales" in study.notes[0]


def test_a_profile_can_be_named_with_a_column_for_each_question(answers, library):
    page = [question.id for question in library.page(library.questionnaires[PROFILE])]
    names = [f"x{number}" for number in range(len(page))]
    renamed = answers.rename(columns=dict(zip(page, names, strict=True)))
    named = scorebridge.convert(renamed, "promis29", items=names, codes="form")
    found = scorebridge.convert(answers, "promis29")
    pd.testing.assert_frame_equal(named[found.columns], found)


def test_a_named_profile_that_the_file_lacks_is_said_to_be_absent(answers):
    with pytest.raises(scorebridge.Refusal, match=r"RAND.* were not found"):
        scorebridge.convert(answers, "rand36")


def test_scales_without_a_link_are_named_once_and_warn_only_on_the_wrong_population(answers):
    for target, severities in (("adult", []), ("pediatric", ["warning"])):
        problems = scorebridge.convert(answers, target=target).attrs["problems"]
        kept = [p.severity for p in problems if p.code == "keeps_own_scale"]
        assert [each for each in kept if each != "info"] == severities


def test_a_summary_takes_its_scales_from_all_rows_of_a_visit(answers):
    answers.insert(1, "visit", "baseline")
    is_depression = answers.columns.str.startswith("EDDEP")
    rows = [
        answers.loc[:, ~is_depression],
        answers[["id", "visit", *answers.columns[is_depression]]],
    ]
    split = scorebridge.convert(pd.concat(rows)[answers.columns])
    assert split.promis29_mental_summary.equals(
        scorebridge.convert(answers).promis29_mental_summary
    )


def test_a_preview_does_not_take_the_summary_of_the_visit_that_it_names(answers, tmp_path):
    rows = np.arange(len(answers))
    keys = {"StartDate": "2024-01-13", "Status": 1 * (rows == 0), "ResponseId": answers["id"]}
    keys |= {"participant_id": 100 + rows.clip(1), "visit": "Baseline"}
    survey = pd.DataFrame(keys).join(answers.drop(columns="id"))
    header, *lines = survey.to_csv(index=False).splitlines()
    wording = header.replace("StartDate", "Start Date").replace("ResponseId", "Response ID")
    (tmp_path / "survey.csv").write_text("\n".join([header, wording, *lines]))
    found, expected = map(scorebridge.convert, (tmp_path / "survey.csv", answers))
    assert list(found.promis29_mental_summary) == list(expected.promis29_mental_summary[1:])
