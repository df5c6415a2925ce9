"""`scorebridge list`."""

import argparse
import json
from collections.abc import Sequence
from dataclasses import asdict

from desktop_app.commands.arguments import add_options, options_from
from desktop_app.commands.messages import print_problems
from engine.jobs.listing import list_library
from engine.library.listing import FoundListing, InstrumentListing, Listing, QuestionnaireListing
from engine.options.library import ListOptions

_NOTHING_FOUND = "Nothing matches. Try fewer words, or leave out --find to see everything."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_options(parser, ListOptions)


def run(arguments: argparse.Namespace) -> int:
    options = options_from(arguments, ListOptions)
    listing, notes, missing_link = list_library(options.find)
    print_problems(notes)
    parts: dict[str, Sequence[Listing | QuestionnaireListing]] = {
        "INSTRUMENTS (--from ID takes item answers, or totals with --column)": listing.instruments,
        "\nQUESTIONNAIRES (--from ID takes item answers, and scores every scale)": (
            listing.questionnaires
        ),
        "\nMETRICS (--from ID takes scores with --column)": listing.metrics,
    }
    if options.json:
        print(json.dumps(asdict(listing), indent=2))
        return 0
    if isinstance(listing, FoundListing):
        by_id = {each.id: each for part in parts.values() for each in part}
        found = [by_id[hit.id] for hit in listing.found]
        heading = "FOUND, best first (for --from ID)" if found else _NOTHING_FOUND
        if missing_link:
            heading = missing_link + "\n\nNEAREST, best first (for --from ID)" * bool(found)
        parts = {heading: found}
    for heading, entries in parts.items():
        print(heading)
        for entry in entries:
            _print_entry(entry)
    return 0


def _print_entry(entry: Listing | QuestionnaireListing) -> None:
    version = entry.version if isinstance(entry, InstrumentListing | QuestionnaireListing) else ""
    print(f"\n{entry.id}: {entry.name}" + f", version {version}" * bool(version))
    if isinstance(entry, QuestionnaireListing):
        print("".join(f"    {part}\n" for part in entry.scales + entry.summaries), end="")
        return
    if isinstance(entry, InstrumentListing):
        print(f"    {entry.status}")
    for direction in entry.directions:
        variants = f" (--variant {' | '.join(direction.variants)})"
        print(f"    --to {direction.to}{variants if len(direction.variants) > 1 else ''}")
