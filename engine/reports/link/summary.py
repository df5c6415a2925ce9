"""A link's key figures for other programs: summary.json."""

from dataclasses import asdict
from typing import Any

import msgspec

from engine.irt.calibration import Calibration, Fit
from engine.irt.two_dimensions import PairFit
from engine.linking.arithmetic.projection import Regression
from engine.linking.built import BuiltLink
from engine.linking.evidence.comparison import Comparison
from engine.linking.evidence.errors import DimensionTest
from engine.linking.methods.details import NamedConstants, ProjectionLines
from engine.linking.study import LinkStudy
from engine.reports.link.answer import verdict
from engine.reports.link.tables import raw_value
from engine.version import VERSION

SUMMARY_VERSION = 1


def summary_bytes(link: BuiltLink) -> bytes:
    """JSON, with null for what is unknown."""
    advice, study = link.recommendation, link if isinstance(link, LinkStudy) else None
    latent = study.dimensions if study else None
    summary = {
        "format": "scorebridge-link-summary",
        "format_version": SUMMARY_VERSION,
        "scorebridge": VERSION,
        "method": link.settings.method,
        "source": {
            "scale": link.source.scale,
            "instrument": link.source.id,
            "raw_range": list(map(raw_value, link.table.raw[[0, -1]].tolist())),
        },
        "target": {"scale": link.target_scale, "metric": link.metric.id},
        "people": link.sample.people,
        "answers_sha256": link.sample.sha256,
        "verdict": verdict(link),
        "recommendation": {"method": advice.method.id, "reason": advice.reason},
        "cautions": link.cautions,
        "notes": [{"code": n.code, "severity": n.severity, "text": str(n)} for n in link.notes],
        "fits": [_fit(study, name, fit) for name, fit in study.fits.items()] if study else [],
        "constants": {
            each.method: {"A": each.constants.slope, "B": each.constants.intercept}
            for each in link.details_of(NamedConstants)
        },
        "lines": [
            {"sample": each.name, "forward": _line(each.forward), "back": _line(each.backward)}
            for projection in link.details_of(ProjectionLines)
            for each in projection.lines
        ],
        "regression": next(map(_line, link.details_of(Regression)), None),
        "one_dimension": study.checks.is_one_dimension if study and study.checks else None,
        "dimension_test": latent,
        **(_comparison(link, link.comparison, latent) if link.comparison else {}),
        "grid_edge": [
            {"raw": raw_value(raw), "t": t, "t_wider": wider}
            for raw, t, wider in (study.edge.rows if study else ())
        ],
        "settings": link.settings.recorded,
    }
    encoded = msgspec.json.encode(summary, enc_hook=lambda number: number.item())
    return msgspec.json.format(encoded) + b"\n"


def _fit(study: LinkStudy, name: str, fit: Fit) -> dict[str, Any]:
    figures = {
        "name": name,
        "converged": fit.converged,
        "people": fit.people,
        "parameters": fit.parameter_count,
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
        "bic": fit.bic,
    }
    if isinstance(fit, PairFit):
        names = ("target_mean", "source_mean", "target_sd", "source_sd", "correlation")
        return figures | dict(zip(names, fit.moments.tolist(), strict=True))
    assert isinstance(fit, Calibration)
    groups = study.design.responses.group_names if len(fit.populations) > 1 else ("all",)
    pairs = zip(groups, fit.populations, strict=True)
    return figures | {"groups": [{"group": group, **asdict(each)} for group, each in pairs]}


def _line(found: Regression) -> dict[str, Any]:
    intervals = {"intercept_95": found.intercept_interval, "slope_95": found.slope_interval}
    return msgspec.structs.asdict(found.line) | intervals


def _comparison(
    link: BuiltLink, comparison: Comparison, latent: DimensionTest | None
) -> dict[str, Any]:
    return {
        "correlations": {
            "observed": comparison.raw_correlation,
            "disattenuated": comparison.disattenuated_correlation,
            "latent": latent.correlation if latent else None,
            "latent_se": latent.se if latent else None,
        },
        "invariance": next(iter(comparison.invariances), None),
        "invariances": comparison.invariances,
        "comparison": [
            {
                "name": str(variant),
                "method": variant.method.id,
                "chosen": variant == link.chosen,
                **asdict(result.agreement),
                "cross_validated": result.cross_validated,
                "resampled": result.resampled,
            }
            for variant, result in comparison.results.items()
        ],
    }
