import numpy as np
import pytest

from processing.readers.parsing import blocks

COLUMNS = {0: ".", 1: ".", 2: "."}


def parsed(text, delimiter=","):
    columns = blocks.parse_block(text.encode(), blocks.Request(delimiter, COLUMNS, ()), 0)
    return np.column_stack([columns[column] for column in COLUMNS])


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_bare_numbers_are_read_to_the_last_bit_without_numpys_reader(delimiter, monkeypatch):
    random = np.random.default_rng(0)
    values = random.normal(size=(500, 2)) * 10.0 ** random.integers(-30, 30, (500, 2))
    stamps = random.integers(2**60, 2**63, 500).tolist()
    rows = [
        [str(stamp), *map(repr, pair)] for stamp, pair in zip(stamps, values.tolist(), strict=True)
    ]
    monkeypatch.delattr(np, "loadtxt")
    found = parsed("".join(delimiter.join(row) + "\n" for row in rows), delimiter)
    assert found.tolist() == [list(map(float, row)) for row in rows]


@pytest.mark.parametrize(
    "cell", [".5", "5.", "+1", "007", "1e999", "9" * 30, "9" * 400, "-", "", "true", "null", "[1]"]
)
def test_what_json_reads_otherwise_is_read_as_python_does(cell):
    try:
        expected = float(cell)
    except ValueError:
        expected = np.nan
    np.testing.assert_equal(parsed(f"1,2,3\n4,{cell},6\n"), [[1, 2, 3], [4, expected, 6]])


def test_a_short_row_and_a_long_one_do_not_shift_the_columns():
    np.testing.assert_equal(parsed("1,2,3\n4,5\n6,7,8,9\n"), [[1, 2, 3], [4, 5, np.nan], [6, 7, 8]])
