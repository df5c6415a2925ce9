"""`scorebridge list`."""

import argparse
import json
from dataclasses import asdict

from desktop_app.commands.messages import open_library
from engine.library.listing import Listing, list_instruments, list_metrics, list_questionnaires


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, for other programs")


def run(arguments: argparse.Namespace) -> int:
    library = open_library()
    instruments, metrics = list_instruments(library), list_metrics(library)
    questionnaires = list_questionnaires(library)
    if arguments.json:
        listed = {
            "instruments": [asdict(each) for each in instruments],
            "metrics": [asdict(each) for each in metrics],
            "questionnaires": [asdict(each) for each in questionnaires],
        }
        print(json.dumps(listed, indent=2))
        return 0
    print("INSTRUMENTS (--from ID takes item answers, or totals with --column)")
    for each in instruments:
        _print_entry(each, f", version {each.version}" if each.version else "", each.status)
    print("\nQUESTIONNAIRES (--from ID takes item answers, and scores every scale)")
    for profile in questionnaires:
        version = f", version {profile.version}" if profile.version else ""
        print(f"\n{profile.id}: {profile.name}{version}")
        print("".join(f"    {part}\n" for part in profile.scales + profile.summaries), end="")
    print("\nMETRICS (--from ID takes scores with --column)")
    for metric in metrics:
        _print_entry(metric)
    return 0


def _print_entry(entry: Listing, version: str = "", status: str = "") -> None:
    print(f"\n{entry.id}: {entry.name}{version}")
    if status:
        print(f"    {status}")
    for direction in entry.directions:
        variants = f" (--variant {' | '.join(direction.variants)})"
        print(f"    --to {direction.to}{variants if len(direction.variants) > 1 else ''}")
