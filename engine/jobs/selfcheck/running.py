"""Making every check."""

from datetime import datetime

from engine.jobs.selfcheck.examples import example_trials
from engine.jobs.selfcheck.integrity import loading_trial, pack_trials
from engine.jobs.selfcheck.outcome import SelfCheck
from engine.jobs.selfcheck.tables import table_trials
from engine.library.bundled import bundled_library
from engine.progress import Progress, no_progress


def run_selfcheck(progress: Progress = no_progress) -> SelfCheck:
    """Check the program and its bundled library. The site's own packs play no part."""
    progress(0.0, "Checking the bundled library")
    loading = loading_trial().check()
    checks = [*(trial.check() for trial in pack_trials()), loading]
    if loading.passed:
        library = bundled_library()
        trials = [*table_trials(library), *example_trials(library)]
        for number, trial in enumerate(trials):
            progress(number / len(trials), trial.group)
            checks.append(trial.check())
    return SelfCheck(datetime.now().astimezone(), tuple(checks))
