import csv

from hypothesis import given, settings
from hypothesis import strategies as st

from engine.writers.document import ResultTable, document_of
from engine.writers.saving import save


def write_csv(path, headers, rows, decimals=None):
    columns = list(zip(headers, decimals or [2] * len(headers), strict=True))
    return save(document_of("", ResultTable("", columns, rows)), path)


def read(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_scores_counts_and_unknowns(tmp_path):
    rows = [("00123", 0.125, 8, 56.9, None), ("08-27", 12.0, 0, float("nan"), 0.0)]
    problems = write_csv(tmp_path / "a.csv", list("abcde"), rows, [2, None, 2, 2, 2])
    assert problems == ()
    assert (tmp_path / "a.csv").read_bytes() == (
        b"a,b,c,d,e\r\n00123,0.125,8,56.90,\r\n08-27,12,0,,0.00\r\n"
    )


def test_accents_get_the_mark_that_excel_needs(tmp_path):
    write_csv(tmp_path / "a.csv", ["id"], [["Zoë"]])
    assert (tmp_path / "a.csv").read_bytes() == "\ufeffid\r\nZoë\r\n".encode()


def test_a_first_header_id_is_not_taken_for_another_format(tmp_path):
    write_csv(tmp_path / "a.csv", ["ID", "n"], [["a", 1]])
    assert (tmp_path / "a.csv").read_bytes().startswith(b'"ID",n')


def test_text_like_a_formula_stays_text_and_is_reported_without_its_value(tmp_path):
    cells = ["=1+1", "=1+1", "@x", "-5", "-", "a=b"]
    (problem,) = write_csv(tmp_path / "a.csv", ["id", "n"], [(cell, -1.5) for cell in cells])
    assert [row[0] for row in read(tmp_path / "a.csv")[1:]] == ["'=1+1", "'=1+1", "'@x", *cells[3:]]
    assert (problem.code, problem.severity) == ("csv_formula_text", "warning")
    assert '"id" has 3 cells' in problem.message
    assert "1+1" not in problem.message


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.lists(st.text(), min_size=2, max_size=2)))
def test_any_text_comes_back(tmp_path_factory, rows):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    warnings = write_csv(path, ["a", "b"], rows)
    header, *written = read(path)
    pairs = [pair for both in zip(rows, written, strict=True) for pair in zip(*both, strict=True)]
    changed = [(given, cell) for given, cell in pairs if cell != given]
    assert all(given[0] in "=+-@" and cell == f"'{given}" for given, cell in changed)
    assert (header, bool(warnings)) == (["a", "b"], bool(changed))


def test_long_files_of_repeating_values_keep_every_cell(tmp_path):
    rows = [[f"p{n}", n % 6, n % 3, n % 12, "a,b", n % 5, n % 5 + (n == 99)] for n in range(200)]
    write_csv(tmp_path / "a.csv", list("abcdefg"), rows)
    assert read(tmp_path / "a.csv")[1:] == [list(map(str, row)) for row in rows]
