"""`scorebridge list`."""

import argparse
import json
from dataclasses import asdict

from desktop_app.commands.arguments import add_options, options_from
from desktop_app.commands.messages import print_problems
from engine.jobs.listing import list_library
from engine.library.listing import Listing
from engine.options.library import ListOptions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_options(parser, ListOptions)


def run(arguments: argparse.Namespace) -> int:
    listing, notes = list_library()
    print_problems(notes)
    if options_from(arguments, ListOptions).json:
        print(json.dumps(asdict(listing), indent=2))
        return 0
    print("INSTRUMENTS (--from ID takes item answers, or totals with --column)")
    for each in listing.instruments:
        _print_entry(each, f", version {each.version}" if each.version else "", each.status)
    print("\nQUESTIONNAIRES (--from ID takes item answers, and scores every scale)")
    for profile in listing.questionnaires:
        version = f", version {profile.version}" if profile.version else ""
        print(f"\n{profile.id}: {profile.name}{version}")
        print("".join(f"    {part}\n" for part in profile.scales + profile.summaries), end="")
    print("\nMETRICS (--from ID takes scores with --column)")
    for metric in listing.metrics:
        _print_entry(metric)
    return 0


def _print_entry(entry: Listing, version: str = "", status: str = "") -> None:
    print(f"\n{entry.id}: {entry.name}{version}")
    if status:
        print(f"    {status}")
    for direction in entry.directions:
        variants = f" (--variant {' | '.join(direction.variants)})"
        print(f"    --to {direction.to}{variants if len(direction.variants) > 1 else ''}")
