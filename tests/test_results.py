import math
import random
import warnings
from dataclasses import dataclass, field

import pytest

from honeywalk.results import AFTER_LABELS, read_dataclasses, read_table, write_dataclasses, write_rows


@dataclass(frozen=True)
class Row:
    name: str
    n: int | None
    time_s: float
    later: float | None = field(default=None, metadata=AFTER_LABELS)


def test_rows_come_back_with_their_types(tmp_path):
    rows = [Row("01", 3, 2.0, 0.1), Row("", None, math.nan), Row("a, b", 0, -math.inf)]
    write_dataclasses(path := tmp_path / "rows.csv", Row, rows, data="simulated")
    assert path.read_text().splitlines()[:3] == [
        "name,n,time_s,data,later",
        "01,3,2,simulated,0.1",
        ",,,simulated,",
    ]
    assert repr(read_dataclasses(path, Row)) == repr(rows)


@dataclass(frozen=True)
class RoleRow:
    role: str
    name: str
    n: int
    time_s: float
    later: float | None = field(default=None, metadata=AFTER_LABELS)


def test_roles_lead_and_labels_take_the_place_of_fields(tmp_path):
    write_dataclasses(
        path := tmp_path / "rows.csv", RoleRow, [RoleRow("scout", "=1", 3, 2.5)], n=7, later=None
    )
    assert path.read_text() == "role,name,time_s,n\nscout,'=1,2.5,7\n"


def test_a_table_comes_back_to_the_last_digit(tmp_path):
    draw = random.Random(0).lognormvariate
    values = [*(draw(0, 9) for _ in range(500)), math.inf]
    write_rows(path := tmp_path / "t.csv", ["ant", "value"], [*(["01", v] for v in values), ["NA", math.nan]])
    table = read_table(path)
    assert list(table["value"][:-1]) == values and math.isnan(table["value"].iloc[-1])
    assert set(table["ant"]) == {"01", "NA"}


@pytest.mark.parametrize("category", [DeprecationWarning, FutureWarning])
def test_a_deprecated_call_in_the_library_fails_a_test(category):
    with pytest.raises(category):
        warnings.warn_explicit("old", category, "results.py", 1, "honeywalk.results")
