"""Making every check."""

from collections.abc import Callable
from datetime import date, datetime
from pathlib import Path

from engine.jobs.selfcheck.examples import example_trials
from engine.jobs.selfcheck.integrity import loading_trial, pack_trials
from engine.jobs.selfcheck.outcome import SelfCheck
from engine.jobs.selfcheck.record import check_record_output, record_name, save_record
from engine.jobs.selfcheck.tables import table_trials
from engine.library.bundled import bundled_library
from engine.options.selfcheck import SelfCheckOptions
from engine.progress import Progress, no_progress


def record_selfcheck(
    options: SelfCheckOptions, show: Callable[[SelfCheck], object]
) -> tuple[SelfCheck, Path]:
    """Check, and save the record. `show` comes between, since the saving may yet be refused."""
    path = Path(options.output)
    if path.is_dir():
        path /= record_name(date.today())
    check_record_output(path)
    show(selfcheck := run_selfcheck())
    save_record(selfcheck, path)
    return selfcheck, path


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
