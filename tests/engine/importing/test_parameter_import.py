import random
from contextlib import suppress

import pytest

from engine.importing.parameter_files import read_parameters
from engine.irt.parameters import DEFAULT_GRID, ItemParameters
from engine.library.agreement import largest_difference
from engine.library.computed import summed_score_rows
from engine.library.loading import load_library
from engine.library.routes import find_route
from engine.library.site.store import install_pack
from engine.problems import Refusal
from tests.engine.library.entries import (
    MOBILITY,
    PF_10A,
    add,
    as_lines,
    file_draft,
    item_ids,
    messages,
    parameter_file,
    table_draft,
)

HAYS = ("hays_mobility", "hays_upper_extremity")


@pytest.fixture
def read(tmp_path):
    def read_text(text):
        (tmp_path / "items.csv").write_text(text, encoding="utf-8")
        return read_parameters(tmp_path / "items.csv")

    return read_text


@pytest.mark.parametrize(
    "text",
    [
        "item_id,a,b1,b2\nX1,2,-1,0.5\nX2,1,0,\n",
        "item_id,item_model,a,cb1,cb2,NCAT\nX1,GR,2,-1,0.5,3\nX2,GR,1,0,NA,2\n",
        "Table 2\n\nItem;Threshold 2;Slope;Threshold 1;se_a\nX1;0,5;2;−1;0,1\nX2;;1;0;0,1\n",
        "item,a1,d1,d2\nX1,2,2,-1\nX2,1,0,\n",
    ],
)
def test_parameter_layouts(read, text):
    assert read(text).items == (ItemParameters("X1", 2, (-1, 0.5)), ItemParameters("X2", 1, (0,)))


def test_ten_or_more_thresholds_are_in_numeric_order(read):
    order = sorted(range(1, 12), key=str)
    text = f"item_id,a,{','.join(f'b{n}' for n in order)}\nX,1,{','.join(map(str, order))}\n"
    assert read(text).items[0].thresholds == tuple(range(1, 12))


def test_partial_credit_steps_may_be_out_of_order(read):
    assert read("item_id,model,a,b1,b2\nX,gpcm,1,1,0\n").items[0].model == "gpcm"


def test_prosetta_anchors(shared):
    items = read_parameters(shared / "reference/depression_cesd/anchor_DeCESD.csv").items
    assert (items[0].id, items[0].slope, items[0].category_count) == ("EDDEP04", 4.261422366, 5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("item_id,b1,b2\nX,0,1", "need the columns"),
        ("item_id,a,b1,b3\nX,1,0,1", "numbered 1, 2, 3"),
        ("item_id,a,d1,d2\nX,1,1,0", "slope-intercept form"),
        ("item_id,a,b,d1,d2\nX,1,0,1,-1", "steps from a location"),
        ("item_id,a,b1,b2,b3\nX,1,2,0,-2", "If these are intercepts"),
        ("item_id,a,b1,b2,b3\nX,1,-1,1,0", 'column "b3": Item X has thresholds that do not rise'),
        ("item_id,a,b1,b2,b3\nX,1,-1,,1", 'column "b2": Item X needs a number'),
        ("item_id,a,b1\nX,-1,0", "slope above 0"),
        ("item_id,a,b1\nX,1,55", "off the theta scale"),
        ("item_id,a,b1\nX1,1,0\nx01,2,0", "listed twice"),
        ("item_id,a,b,c\nX,1,0,0.2", "guessing"),
        ("item_id,model,a,b1\nX,nominal,1,0", "unknown model"),
        ("item_id,a,b1,ncat\nX,1,0,5", "one fewer"),
    ],
)
def test_faulty_parameters_are_refused(read, text, words):
    with pytest.raises(Refusal, match=words):
        read(text + "\n")


@pytest.mark.parametrize("subject", [PF_10A, "promis_physical_function", "adult_physical_function"])
def test_one_bank_serves_every_form(tmp_path, library, subject):
    draft = add(parameter_file(tmp_path, item_ids(library, PF_10A, *HAYS)), subject)
    for form in (PF_10A, *HAYS):
        route = find_route(load_library(), form)
        assert len(route.parameters) == len(library.instruments[form].items)
        assert "parameters.csv" in route.table.provenance.line
        assert library.instruments[form].name in messages(draft)


def test_a_revised_item_never_stands_in_for_another(tmp_path, library):
    ids = [each for each in item_ids(library, PF_10A, *HAYS) if each != "PFA16"]
    draft = add(parameter_file(tmp_path, ids), "promis_physical_function")
    assert "Lacking: PFA16 (PFA16r1 is another revision)." in messages(draft)
    with pytest.raises(Refusal, match="PFA16"):
        find_route(load_library(), "hays_upper_extremity")
    with pytest.raises(Refusal, match="does not cover"):
        add(parameter_file(tmp_path, ids), "hays_upper_extremity")


def test_more_items_join_a_bank_but_other_figures_need_confirming(tmp_path, library):
    add(parameter_file(tmp_path, item_ids(library, PF_10A)), PF_10A)
    add(parameter_file(tmp_path, item_ids(library, "hays_mobility")), "hays_mobility")
    assert all(find_route(load_library(), form).parameters for form in (PF_10A, "hays_mobility"))
    with pytest.raises(Refusal, match="would be replaced"):
        add(parameter_file(tmp_path, item_ids(library, PF_10A), "3,-2,-1,0,1"), PF_10A)


def test_a_form_without_item_ids_takes_them_from_the_file(tmp_path):
    ids = [f"M{number}" for number in (8, 1, 2, 3, 4, 5, 6, 7)]
    with pytest.raises(Refusal, match="8 items in the form's order, and holds 9"):
        add(parameter_file(tmp_path, [*ids, "M9"]), MOBILITY)
    add(parameter_file(tmp_path, ids), MOBILITY)
    route = find_route(load_library(), MOBILITY)
    assert [item.id for item in route.instrument.items] == ids
    assert route.instrument.item_ids_known
    assert route.table.rows.raw[0] == 0


def test_items_without_a_known_id_take_those_left_over_in_the_file(tmp_path, library):
    form = library.instruments["ped_anxiety_8a_v1"]
    assert not all(item.id_known for item in form.items)
    ids = [item.id if item.id_known else f"N{n}" for n, item in enumerate(form.items)]
    add(parameter_file(tmp_path, ids), form.id)
    now = load_library()
    assert [p.id for p in now.parameters(now.instruments[form.id], form.bank)] == ids


def test_a_replacement_keeps_the_grid_and_says_where_it_contradicts_a_table(tmp_path, library):
    form = "adult_depression_4a"
    draft = add(parameter_file(tmp_path, item_ids(library, form)), form, replace=True)
    now = load_library()
    assert now.banks["adult_depression"].grid == library.banks["adult_depression"].grid
    assert now.tables[form] == library.tables[form]
    assert "differ by up to" in messages(draft)
    assert "figures_disagree" in [caution.code for caution in find_route(now, form).cautions]


def test_the_published_parameters_contradict_no_table(tmp_path, library):
    for bank in ("adult_depression", "adult_anxiety", "adult_fatigue"):
        rows = [(p.id, p.slope, *p.thresholds) for p in library.banks[bank].items]
        (tmp_path / "bank.csv").write_text("item_id,a,b1,b2,b3,b4\n" + as_lines(rows, ","))
        draft = file_draft(tmp_path / "bank.csv", bank)
        assert [problem for problem in draft.problems if problem.severity != "info"] == []


def test_a_new_bank_gets_the_grid_that_reproduces_its_table(tmp_path, library):
    path = parameter_file(tmp_path, [f"M{n}" for n in range(8)], "2.5,-3.8,-3,-2,-1")
    assert file_draft(path, MOBILITY).pack.banks[0].grid == DEFAULT_GRID
    wide = library.banks["adult_depression"].grid
    metric = library.metrics["promis_ped_mobility"]
    rows = summed_score_rows(read_parameters(path).items, wide, metric, 0)
    install_pack(table_draft(as_lines(zip(rows.raw, rows.score, rows.se, strict=True))).pack)
    draft = add(path, MOBILITY)
    assert draft.pack.banks[0].grid == wide
    assert largest_difference(draft.library, draft.library.instruments[MOBILITY]) < 1e-9


def test_any_parameter_file_ends_in_items_or_a_refusal(read):
    chance, accepted = random.Random(5), 0
    names = ["item_id", "a", "b1", "b2", "a1", "d1", "d", "b", "b0", "model", "ncat", "c", ""]
    cells = ["1", "2", "0.5", "-1", "", "X", "gpcm", "0", "1e-320", "1e308", "NA"]
    for _ in range(250):
        header = [each if chance.random() < 0.85 else chance.choice(names) for each in names[:4]]
        rows = [chance.choices(cells, k=4) for _ in range(chance.randint(1, 2))]
        with suppress(Refusal):
            accepted += len(read(as_lines([header, *rows], ",")).items)
    assert accepted > 2
