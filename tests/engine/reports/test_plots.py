from functools import partial

import pytest

from engine.arithmetic.crosswalk import build_crosswalk, crosswalk_route
from engine.problems import Refusal
from engine.reports.crosswalk.plot import draw_crosswalk
from engine.writers.plot_style import printed, save_plot
from tests.programs import pdf_pages


def test_the_band_is_the_interval(library):
    crosswalk = build_crosswalk(crosswalk_route(library, "adult_depression_8b"))
    (axes,) = printed(partial(draw_crosswalk, crosswalk=crosswalk)).axes
    assert axes.lines[0].get_xydata()[2].tolist() == [10, 46.2]
    outline = axes.collections[0].get_paths()[0].vertices
    assert sorted(outline[outline[:, 0] == 10, 1]) == pytest.approx([40.712, 51.688])


def test_a_table_without_errors_has_no_band(library):
    crosswalk = build_crosswalk(crosswalk_route(library, "haq_di", "sf36_pf"))
    assert not printed(partial(draw_crosswalk, crosswalk=crosswalk)).axes[0].collections


def test_a_saved_plot_has_its_title_and_the_links_warning(library, tmp_path):
    route = crosswalk_route(library, "promis_ped_upper_extremity")
    draw = partial(draw_crosswalk, crosswalk=build_crosswalk(route), titled=True)
    save_plot(draw, tmp_path / "a.pdf")
    (page,) = pdf_pages(tmp_path / "a.pdf")
    assert "PROMIS pediatric Upper Extremity T-score →" in page
    assert "not for decisions about one person" in page
    save_plot(draw, tmp_path / "a.PNG")
    assert (tmp_path / "a.PNG").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(Refusal, match=r"\.png or \.pdf"):
        save_plot(draw, tmp_path / "a.gif")
