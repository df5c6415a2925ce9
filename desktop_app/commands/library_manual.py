"""scorebridge library add MANUAL.pdf: print the review list, and accept what is sound."""

import argparse
from dataclasses import replace

from desktop_app.commands.messages import print_problems
from engine.importing.manuals.finder import Manual, read_manual
from engine.importing.manuals.review import ManualReview, accept_review, review_manual
from engine.importing.manuals.verdicts import OUTCOME_WORDS, TableDecision, Verdict
from engine.importing.shared_scores import parse_scores
from engine.library.library import Library
from engine.library.site.store import load_site
from engine.problems import Problem, Refusal, refusal


def add_manual(arguments: argparse.Namespace) -> None:
    if arguments.source or arguments.sheet:
        raise refusal(
            "option_unused", "A PDF says itself where its figures come from, and has no sheets."
        )
    library = load_site().library
    manual = read_manual(arguments.file)
    review = review_manual(manual, library, _choices(arguments, manual, library))
    print(review.name)
    for verdict in review.verdicts:
        print(f"{verdict.number:>3}. Page {verdict.table.page}: {verdict.name}")
        print(f"     {OUTCOME_WORDS[verdict.outcome]}. {verdict.detail}".rstrip())
        if option := _option(verdict):
            print(f"     (Use: --table {verdict.number} {option})")
    print(review.summary)
    concerned = [e for e in review.verdicts if arguments.table in (None, e.number)]
    if not any(each.entries or each.outcome == "agrees" for each in concerned):
        raise refusal("nothing_sound", "Nothing was added. The list says why, table by table.")
    if not review.entries:
        print("The library has all of this already.")
        return
    draft = accept_review(review)
    print_problems(each for each in draft.problems if each.code != "table_not_default")
    print_problems(_still_lacking(arguments, review, draft.library))
    print(f'Added the pack "{draft.pack.name}" ({draft.pack.id}).')


def _choices(
    arguments: argparse.Namespace, manual: Manual, library: Library
) -> dict[int, TableDecision]:
    scores = parse_scores(arguments.scores)
    choice = TableDecision(arguments.subject, arguments.target, scores, arguments.replace)
    numbers = range(1, len(manual.tables) + 1)
    if choice.target:
        library.find(choice.target)
    if arguments.table is not None:
        if arguments.table not in numbers:
            message = f"The list has the tables 1 to {len(numbers)}. Choose one of them."
            raise refusal("table_not_listed", message, option="--table NUMBER")
        return {arguments.table: choice}
    choices = dict.fromkeys(numbers, TableDecision(replace=choice.replace))
    verdicts = review_manual(manual, library).verdicts
    if choice.target:
        meant = [each for each in verdicts if each.ends] or list(verdicts)
        return choices | {_only_table(meant, choice, manual, library): choice}
    if choice.form and not any(each.ends for each in verdicts):
        form = library.find(choice.form)
        choice = replace(choice, form=form.id if len(verdicts) == 1 else "")
        verdicts = tuple(e for e in verdicts if e.key == f"table:{form.id}") or verdicts
    if choice.scores:
        meant = [each for each in verdicts if each.question] or list(verdicts)
        return choices | {_only_table(meant, choice, manual, library): choice}
    return choices | {1: choice} if len(numbers) == 1 else choices


def _only_table(
    meant: list[Verdict], choice: TableDecision, manual: Manual, library: Library
) -> int:
    """The one table that the options fit."""
    numbers = list(dict.fromkeys(each.number for each in meant))
    fitting = [
        number
        for number in numbers
        for each in review_manual(manual, library, {number: choice}).verdicts
        if each.number == number and each.outcome not in ("unread", "asks")
    ]
    if len(candidates := list(dict.fromkeys(fitting)) or numbers) == 1:
        return candidates[0]
    listed = (
        f"{n} (page {manual.tables[n - 1].page}: {manual.tables[n - 1].title})" for n in candidates
    )
    message = f"Say which table the options are for: {'; '.join(listed)}."
    raise Refusal(Problem("table_needed", message, option="--table NUMBER"))


def _option(verdict: Verdict) -> str:
    if verdict.outcome == "asks" and verdict.ends:
        source = verdict.ends.source or "ID"
        source = f'"{source}"' if " " in source else source
        return f"--for {source} --to {verdict.ends.target or 'METRIC'}"
    if verdict.question and verdict.outcome in ("asks", "new") and not verdict.is_answered:
        return verdict.question.problem.option
    return "--replace" if verdict.outcome == "differs" and verdict.can_replace else ""


def _still_lacking(
    arguments: argparse.Namespace, review: ManualReview, library: Library
) -> list[Problem]:
    if not arguments.subject or any(each.ends for each in review.verdicts):
        return []
    form = library.find(arguments.subject)
    if form.id in library.tables:
        return []
    message = f"No table was taken for {form.id}. If one in the list is that form's, name it."
    return [Problem("form_not_in_manual", message, severity="warning", option="--table NUMBER")]
