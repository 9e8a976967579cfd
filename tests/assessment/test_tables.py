"""The typed tables, from which every claim is decided."""

import pytest

from honeywalk.results import write_dataclasses
from honeywalk.tables import Comparison, ResultTables, Score, UnitValue
from tabled import row_of


@pytest.mark.parametrize("name", ["=1+", "-a", "+1", "@a", "01", "NA", "'a"])
@pytest.mark.parametrize(
    ("table", "kind", "column"),
    [
        ("likelihood_by_experiment", Score, "experiment"),
        ("groups", Comparison, "group_a"),
        ("group_units", UnitValue, "group"),
        ("group_units", UnitValue, "unit"),
    ],
)
def test_a_name_comes_back_as_it_was_typed(tmp_path, table, kind, column, name):
    write_dataclasses(path := tmp_path / "table.csv", kind, [row_of(kind, **{column: name})])
    (row,) = getattr(ResultTables({table: str(path)}, {}), table)
    assert getattr(row, column) == name
