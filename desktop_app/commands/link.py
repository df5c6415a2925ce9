"""`scorebridge link`: build a new link from people who answered two instruments."""

import argparse
from pathlib import Path

from desktop_app.commands.arguments import add_options, options_from
from desktop_app.commands.messages import hiding_cells, open_library, print_problems, without_cells
from engine.jobs.linking import make_link, saved_names
from engine.library.packs import PACK_SUFFIX
from engine.linking.methods.registry import METHODS, methods_taking
from engine.options.kinds import declared
from engine.options.linking import LinkOptions, MethodOptions
from engine.reports.link.answer import verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "responses", type=Path, metavar="RESPONSES", help="answers or scores, a row for each person"
    )
    led_by_methods = {
        each.name: {
            "help": f"{', '.join(methods_taking(each))}: {each.help}{'; repeatable' * each.repeats}"
        }
        for each in declared(MethodOptions)
    }
    add_options(
        parser,
        LinkOptions,
        method={"required": True, "choices": list(METHODS), "help": ", ".join(METHODS)},
        output={"required": True, "type": Path},
        group={
            "help": "subgroups for REMSD and DIF; repeatable, and the first names any data sets"
        },
        **led_by_methods,
    )


@hiding_cells()
def run(arguments: argparse.Namespace) -> int:
    options = options_from(arguments, LinkOptions)
    link = make_link(arguments.responses, options, open_library(), tell=print_problems)
    print(without_cells(link.title))
    print(verdict(link))
    print(without_cells(str(link.recommendation)))
    for caution in link.cautions:
        print(f"Caution: {without_cells(caution.text)}")
    pack = next(name for name in saved_names() if name.endswith(PACK_SUFFIX))
    print(f'To use the link: scorebridge library add "{Path(options.output, pack)}"')
    variant = f" --variant {link.variant}" * bool(link.variant)
    print(f"Then: scorebridge convert FILE --from {link.source.id} --to {link.metric.id}{variant}")
    return 0
