"""The simulated figures of docs/interpretation.md: `python -m tests.benchmarks.interpretation`."""

import numpy as np

from engine.study.form_change import form_changes
from engine.study.groups import chance_beyond, group_statistics
from tests.engine.study.simulated import (
    ADULT,
    CHILD,
    LINKS,
    PAIRS,
    answered,
    coverage,
    false_alarms,
    four_visits,
    linking_sample,
    true_scores,
    unusual_cohort,
    with_normal_error,
)


def print_figures(people=200_000):
    random = np.random.default_rng(1)
    print("Coverage, in the reference group and then in the linking sample:")
    print("with an assumed SE (all, at the floor, at the ceiling), and with the form's own SE")
    for ends in LINKS:
        figures = []
        for cohort in ({}, linking_sample(*ends)):
            figures += vars(coverage(*ends, people, **cohort)).values()
            figures.append(coverage(*ends, people, True, **cohort).overall)
        print(*ends, *(f"{each:.1f}" for each in figures))
    people //= 10
    print("False alarms (converted, across, measured): normal errors; own SEs; assumed SEs")
    for ends in PAIRS:
        truth = true_scores(*ends, people, random)
        ways = ((with_normal_error(3), True), (answered, True), (answered, False))
        rates = [false_alarms(four_visits(*ends, truth, random, *way)) for way in ways]
        print(*ends, np.round(rates, 1).tolist())
    print("Fatigue: SD and percent above 65 (true, measured, converted as they are, reported)")
    for cohort in ({}, linking_sample(CHILD, ADULT)):
        truth = true_scores(CHILD, ADULT, people, random, **cohort)
        study = four_visits(CHILD, ADULT, truth, random)
        scores = study.metrics[0]
        first, third = (study.roster.visit_ranks == visit for visit in (0, 2))
        sets = (truth[1], scores.score[third], scores.score[first])
        sd = group_statistics(study, scores, [study.roster.visit]).sd[0]
        share = chance_beyond(scores.metric, 65, scores.score[first], scores.se[first]).mean()
        print(np.round([*map(np.std, sets), sd], 1), end=" ")
        print(np.round([*(100 * np.mean(each > 65) for each in sets), 100 * share], 1))
    print("Step of a cohort 1 SD above the linking sample on both scales: seen, likely, largest")
    study = four_visits(CHILD, ADULT, unusual_cohort(people, random), random)
    means = group_statistics(study, study.metrics[0], [study.roster.visit]).mean
    step = form_changes(study, study.metrics[0])[0].step
    print(np.round([means[2] - means[1], step.likely, step.largest], 1))


if __name__ == "__main__":
    print_figures()
