"""The generated reference omits no table, column or setting. Whole runs check this too."""

import dataclasses
import re

import pytest

from described import MODULES, ROWS, names, row_of, undescribed
from honeywalk import tables
from honeywalk.pipeline.products import EXPERIMENT_FILES, STUDY_FILES, study_file_names
from honeywalk.project import SCHEMAS
from honeywalk.reference.columns import columns_of, rows_in, shared_columns
from honeywalk.reference.pages import MARK, WRITERS, filled
from honeywalk.study.schemas import load_schema
from pages import PAGES, table_rows, text_of

SCHEMA_NAMES = sorted(path.name.split(".")[0] for path in SCHEMAS.glob("*.yaml"))


def marked(page, *kinds):
    return sorted(
        name for kind, words in MARK.findall(text_of(page)) if kind in kinds for name in words.split()
    )


def test_every_mark_has_a_writer():
    assert {kind for page in PAGES for kind, _ in MARK.findall(text_of(page))} == {*WRITERS, "library"}


def test_the_pages_show_every_table_and_every_schema_once():
    assert marked("docs/results.md", "tables") == sorted(filter(rows_in, MODULES))
    assert marked("config/README.md", "settings", "inputs") == SCHEMA_NAMES


def test_every_table_that_a_study_can_have_is_described():
    files = [name for need in STUDY_FILES for name in study_file_names(need)]
    files += [f"experiments/1/{name}" for group in EXPERIMENT_FILES.values() for name in group.values()]
    assert [name for name in files if name.endswith(".csv") and not row_of(name)] == []


def test_every_field_of_a_row_is_described():
    rows = [row for name in tables.__all__ if dataclasses.is_dataclass(row := getattr(tables, name))]
    assert len(rows) > 40 and set(rows) <= set(ROWS)
    for row in rows:
        described = names([*columns_of(row), *shared_columns()])
        assert {field.name for field in dataclasses.fields(row)} - described == set(), row


def test_a_new_column_and_a_new_table_are_noticed(tmp_path):
    (tmp_path / "s").mkdir()
    (tmp_path / "s/rho.csv").write_text("rho,rho_low,data,sigma\n")
    (tmp_path / "s/new.csv").write_text("data\n")
    assert undescribed(tmp_path) == {"rho.csv": ["sigma"], "new.csv": ["data"]}


@pytest.mark.parametrize("name", SCHEMA_NAMES)
def test_every_setting_and_input_column_is_on_the_page_in_whole_sentences(name):
    page = filled(text_of("config/README.md"))
    for key, schema in load_schema(name)["properties"].items():
        members = {f"{key}.{inner}": member for inner, member in schema.get("properties", {}).items()}
        for shown, setting in (members or {key: schema}).items():
            assert re.fullmatch(r"[A-Z`].*\.", setting["details"]), shown
            assert f"| `{shown}` | {setting['details']} |" in page


def test_a_setting_shows_its_limits_and_its_default():
    rows = {row[0]: row[2:] for row in table_rows(filled(text_of("config/README.md")))}
    assert rows["`assumed_rho`"] == ["A number, above 0 and at most 1.", "`0.82`"]
    assert rows["`cleaning.mend`"] == ["`true` or `false`.", "`false`"]
    assert rows["`cleaning.hysteresis`"] == ["A number, at least 0 and below 1.", "`0`"]
    assert rows["`tracks.boxes`"] == ["One of `corners`, `corner_size`, `centre_size`.", ""]
    assert rows["`track_x`"] == ["A number. Required."]
