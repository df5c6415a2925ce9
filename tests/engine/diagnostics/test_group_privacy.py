"""The names of groups and data sets are cell texts, so only the report has them."""

import numpy as np
import pandas as pd

from desktop_app.cli import main


def test_diagnose_names_no_group_or_data_set(tmp_path, capsys):
    random = np.random.default_rng(1)
    sets = np.repeat(["ZqxA", "ZqxB"], 200)
    first, second = random.normal(size=(2, len(sets)))
    answers = {"study": sets}
    for item in range(6):
        trait = np.where((sets == "ZqxB") & (item > 2), 0.4 * first + 0.9 * second, first)
        shifted = trait + (sets == "ZqxA") * (item == 1) + 0.6 * random.normal(size=len(sets))
        answers[f"q{item}"] = np.digitize(shifted, [-0.6, 0.3, 1])
    pd.DataFrame(answers).to_csv(path := tmp_path / "answers.csv", index=False)
    assert main(["diagnose", str(path), "--data-set", "study", "-o", str(tmp_path / "out")]) == 0
    shown = "".join(capsys.readouterr())
    assert "in 1 of the data sets" in shown
    assert "- A data set" in shown
    assert "against the reference group" in shown
    assert "Zqx" not in shown
    assert "ZqxB" in (tmp_path / "out" / "dif.csv").read_text()
