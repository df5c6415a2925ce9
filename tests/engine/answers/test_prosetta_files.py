import numpy as np

from engine.answers.item_map import read_item_map
from engine.answers.responses import build_responses
from engine.diagnostics.scales.screening import screen
from engine.reading.sources import read_table
from tests.engine.linking.depression import depression


def test_prosettas_files_are_read_as_they_are(shared):
    peer = depression(shared)
    choices = read_item_map(read_table(peer.folder / "imap_DeCESD.csv"))
    real = build_responses(read_table(peer.folder / "dat_DeCESD_v2.csv"), choices)
    assert np.array_equal(real.answers, peer.answers)
    assert real.scales == ("1", "2")
    assert real.of_scale("2").raw_range() == (20, 80)
    assert real.keys[:2] == ("100048", "100049")
    assert screen(real) == ()
