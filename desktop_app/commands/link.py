"""`scorebridge link`: build a new link from people who answered two instruments."""

import argparse
from pathlib import Path

from desktop_app.commands.messages import open_library, print_problems
from desktop_app.commands.response_options import add_coding_arguments, options_of
from engine.diagnostics.answer_files import request_responses
from engine.importing.parameter_files import read_parameters
from engine.irt.parameters import DEFAULT_GRID
from engine.jobs.linking import link_request, reading_for
from engine.linking.arithmetic.equipercentile import Smoothing
from engine.linking.methods.registry import METHODS
from engine.linking.settings import (
    MODEL_NAMES,
    LinkSettings,
    ScoreColumns,
    bank_anchors,
    file_anchors,
    parse_own_parameters,
    parse_range,
    table_grid,
)
from engine.reports.link.answer import verdict
from engine.reports.link.files import FILE_NAMES, PACK_NAME, save_link
from engine.writers.folders import check_folder


def _taken_by(setting: str, text: str) -> str:
    """An option's help, led by the methods that it is for."""
    return f"{', '.join(each.id for each in METHODS.values() if setting in each.options)}: {text}"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "responses", type=Path, metavar="RESPONSES", help="answers or scores, a row for each person"
    )
    add(
        "--item-map",
        type=Path,
        metavar="F",
        help="item_id and scale_id of each item",
    )
    add(
        "--source-column",
        default="",
        metavar="A",
        help="the source's totals or T-scores, in place of items",
    )
    add("--target-column", default="", metavar="B", help="the target's scores, in place of items")
    add(
        "--method",
        required=True,
        choices=list(METHODS),
        metavar="M",
        help=", ".join(METHODS),
    )
    add("-o", "--output", type=Path, required=True, metavar="DIR", help="the folder to write")
    add(
        "--anchors",
        type=Path,
        action="append",
        default=[],
        metavar="F",
        help="established item parameters; repeatable",
    )
    add(
        "--bank",
        action="append",
        default=[],
        metavar="ID",
        help="anchors from the library; repeatable",
    )
    add(
        "--group",
        action="append",
        default=[],
        metavar="COLUMN",
        help="subgroups for REMSD and DIF; repeatable, and the first names any data sets",
    )
    add("--sheet", default="", metavar="NAME", help="the sheet that holds the answers")
    add_coding_arguments(parser)

    add = parser.add_argument_group("scales and metric").add_argument
    add("--target", default="", metavar="SCALE", help="default: the first scale with anchors")
    add("--source", default="", metavar="SCALE", help="default: the other scale")
    add(
        "--to",
        default="",
        metavar="METRIC",
        help="the metric of the target's column, or of anchors that no bank holds",
    )
    add(
        "--from",
        dest="instruments",
        action="append",
        default=[],
        metavar="[SCALE=]ID",
        help="the library's instrument or metric that the source, or another scale, is; repeatable",
    )
    add("--source-range", default="", metavar="LOW-HIGH", help="of a column that has no --from")
    add("--name", default="", help="the pack's name; default: that of RESPONSES")
    add("--scale-name", action="append", default=[], metavar="SCALE=NAME", help="repeatable")
    add("--population", default="", metavar="TEXT", help="who the people were")
    add("--higher-is", choices=("better", "worse"), default="unknown", help="on a new metric")
    add("--origin", type=float, default=50.0, metavar="X", help="a new metric's score at theta 0")
    add("--unit", type=float, default=10.0, metavar="X", help="its points per logit")

    add = parser.add_argument_group("calibration and tables").add_argument
    add("--model", choices=list(MODEL_NAMES), help="for all free items; default: the item map's")
    add("--compare-models", action="store_true", help="fit all three models and compare them")
    for option, default in (
        ("--theta-min", DEFAULT_GRID.low),
        ("--theta-max", DEFAULT_GRID.high),
        ("--theta-step", DEFAULT_GRID.step),
        ("--prior-mean", DEFAULT_GRID.prior_mean),
        ("--prior-sd", DEFAULT_GRID.prior_sd),
    ):
        add(
            option,
            type=float,
            default=default,
            metavar="X",
            help=f"of the tables; default {default:g}",
        )

    add = parser.add_argument_group("single methods").add_argument
    add(
        "--curve-weights",
        choices=("uniform", "normal"),
        default="uniform",
        help=_taken_by("curve_weights", "along theta"),
    )
    add("--symmetric", action="store_true", help=_taken_by("symmetric", "match on both scales"))
    add(
        "--presmooth",
        type=int,
        default=0,
        metavar="DEGREE",
        help=_taken_by("smoothing", "log-linear"),
    )
    add(
        "--postsmooth",
        type=float,
        default=0.0,
        metavar="S",
        help=_taken_by("smoothing", "cubic spline"),
    )
    add(
        "--direct",
        action="store_true",
        help=_taken_by("direct", "match the target's pattern scores"),
    )
    add(
        "--average-groups",
        action="store_true",
        help=_taken_by("average_groups", "average the groups' lines"),
    )
    add(
        "--reference-group",
        default="",
        metavar="GROUP",
        help=_taken_by("reference_group", "the group at theta 0"),
    )
    add(
        "--own-parameters",
        action="append",
        default=[],
        metavar="ITEM[=GROUP,...]",
        help=_taken_by("own_parameters", "an item that differs by group; repeatable"),
    )

    add = parser.add_argument_group("evidence").add_argument
    add("--dif", action="store_true", help="test every item for DIF between the groups")
    add("--folds", type=int, default=5, metavar="N", help="of cross-validation; 0 for none")
    add("--bootstrap", type=int, default=1000, metavar="N", help="samples for equating errors")
    add("--seed", type=int, default=1, metavar="N", help="for folds, bootstrap and resampling")


def run(arguments: argparse.Namespace) -> int:
    inputs = [arguments.responses, *filter(None, [arguments.item_map]), *arguments.anchors]
    check_folder(arguments.output, FILE_NAMES, inputs)
    library, settings = open_library(), _settings(arguments)
    columns = ScoreColumns(
        arguments.target_column, arguments.source_column, parse_range(arguments.source_range)
    )
    anchors = [bank_anchors(library, bank) for bank in arguments.bank]
    for path in arguments.anchors:
        found = read_parameters(path)
        print_problems(found.problems)
        anchors.append(file_anchors(found.items, path, library))
    request = request_responses(
        arguments.responses, reading_for(options_of(arguments), columns), library
    )
    link = link_request(request, anchors, columns, settings, library)
    print_problems([*link.notes, *save_link(link, arguments.output, request.inputs)])
    print(link.title)
    print(verdict(link))
    print(link.recommendation)
    for caution in link.cautions:
        print(f"Caution: {caution.text}")
    print(f'To use the link: scorebridge library add "{arguments.output / PACK_NAME}"')
    variant = f" --variant {link.variant}" * bool(link.variant)
    print(f"Then: scorebridge convert FILE --from {link.source.id} --to {link.metric.id}{variant}")
    return 0


def _settings(arguments: argparse.Namespace) -> LinkSettings:
    known = [text.rpartition("=") for text in arguments.instruments]
    names = [text.partition("=") for text in arguments.scale_name]
    return LinkSettings(
        arguments.method,
        name=arguments.name,
        population=arguments.population,
        target=arguments.target,
        source=arguments.source,
        scale_names={scale.strip(): name for scale, _, name in names},
        instruments={scale.strip(): each for scale, _, each in known},
        metric=arguments.to,
        higher_is=arguments.higher_is,
        origin=arguments.origin,
        unit=arguments.unit,
        model=arguments.model,
        compare_models=arguments.compare_models,
        dif=arguments.dif,
        grid=table_grid(
            arguments.theta_min,
            arguments.theta_max,
            arguments.theta_step,
            arguments.prior_mean,
            arguments.prior_sd,
        ),
        curve_weights=arguments.curve_weights,
        symmetric=arguments.symmetric,
        smoothing=Smoothing(arguments.presmooth, arguments.postsmooth),
        direct=arguments.direct,
        average_groups=arguments.average_groups,
        reference_group=arguments.reference_group,
        own_parameters=parse_own_parameters(arguments.own_parameters),
        folds=arguments.folds,
        bootstrap=arguments.bootstrap,
        seed=arguments.seed,
    )
