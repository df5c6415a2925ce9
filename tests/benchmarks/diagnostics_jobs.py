"""Factor models and DIF on the PROMIS Depression and CES-D answers, and a large `diagnose`."""

import numpy as np
import pandas as pd

from engine.diagnostics.factors.cfa import fit_factors
from engine.diagnostics.factors.polychoric import polychorics
from engine.irt.parameters import ItemParameters
from engine.irt.simulation import simulate_answers
from tests.benchmarks.harness import (
    R_MIRT,
    RELEASE,
    Result,
    call_beside_release,
    command_beside_release,
    shared_folder,
    time_call,
)
from tests.engine.linking.depression import ANCHOR_ITEMS, depression

DIF = """
try:
    from engine.diagnostics.item_models.dif import find_dif
except ImportError:  # in the release
    from engine.diagnostics.dif import find_dif
from engine.irt.item_set import ItemSpec

def timed():
    dif = find_dif([ItemSpec(*item) for item in items], answers, groups, "12")
    return {item.id: (item.ratio.chisq, item.wald.chisq, item.effect.mean) for item in dif.items}
"""


def _peer():
    return depression(shared_folder("reference").parent)


def job_factor_models(scratch):
    peer = _peer()
    parts = (peer.answers[:, :ANCHOR_ITEMS], peer.answers[:, ANCHOR_ITEMS:], peer.answers)
    timing = time_call(
        lambda: [fit_factors(polychorics(part[(part >= 0).all(axis=1)])).fit for part in parts]
    )
    theirs = peer.read("cfa_fit")[["cfi_scaled", "tli_scaled", "rmsea_scaled"]].to_numpy()
    gap = np.abs([(fit.cfi, fit.tli, fit.rmsea) for fit in timing.value] - theirs).max()
    assert gap < 0.002
    agreement = f"scaled CFI, TLI and RMSEA within {gap:.0e} of lavaan"
    return Result("Three one-factor CFAs", timing, agreement, max_seconds=2)


def job_dif(scratch):
    peer = _peer()
    ours, theirs = call_beside_release(
        DIF,
        scratch,
        repeats=2,
        items=[(spec.id, int(spec.category_count)) for spec in peer.specs()],
        answers=peer.complete,
        groups=(peer.read("multigroup_groups").group == "g2").to_numpy().astype(int),
    )
    figures, released = (np.array(list(each.value.values())) for each in (ours, theirs))
    np.testing.assert_allclose(figures, released, atol=0.005)
    gap = max(abs(ours.value[r.item_id][0] - r.chisq) for r in peer.read("dif_lr").itertuples())
    assert gap < 0.05 and np.isfinite(figures[:, 0]).sum() == 48
    agreement = (
        f"tests and effects within {np.nanmax(np.abs(figures - released)):.0e}; "
        f"chi-squares within {gap:.0e} of {R_MIRT}"
    )
    return Result("DIF of 48 items", ours, agreement, RELEASE, theirs, max_ratio=1 / 3)


def write_large_study(path, people=1600, count=106):
    """Simulated answers to five-answer items, of which three sets of four are dependent."""
    random = np.random.default_rng(0)
    theta, answers = random.normal(size=people), []
    shared = random.normal(size=(3, people))
    for number in range(count):
        thresholds = random.normal(0, 0.5) + np.array([-1.2, -0.4, 0.4, 1.2])
        item = ItemParameters(f"q{number + 1}", random.uniform(1.2, 3), tuple(thresholds))
        own = theta + 0.8 * shared[number // 4] if number < 12 else theta
        answers.append(pd.Series(simulate_answers([item], own, random)[:, 0] + 1, name=item.id))
    pd.concat(answers, axis=1).to_csv(path, index_label="record_id")


def job_diagnose(scratch):
    write_large_study(scratch / "answers.csv")
    ours, theirs = command_beside_release(["diagnose", scratch / "answers.csv"], scratch, 2)
    gap = 0.0
    for name in ("scales.csv", "items.csv"):
        released = pd.read_csv(theirs.value / name).select_dtypes("number")
        figures = pd.read_csv(ours.value / name)[released.columns]
        np.testing.assert_allclose(figures, released, rtol=1e-4, atol=1e-4)
        gap = max(gap, (figures - released).abs().max(axis=None))
    agreement = f"every figure of scales.csv and items.csv within {gap:.0e}"
    job = "scorebridge diagnose, 1,600 x 106"
    return Result(job, ours, agreement, RELEASE, theirs, max_ratio=0.5, max_mb=400)
