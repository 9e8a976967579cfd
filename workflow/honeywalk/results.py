"""Writes and reads the files that pass between steps. The package `tables` has the types of their rows."""

import csv
import io
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import lru_cache
from itertools import accumulate, pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, get_args, get_type_hints

if TYPE_CHECKING:
    import pandas as pd
    from _typeshed import DataclassInstance

Row = TypeVar("Row", bound="DataclassInstance")

# As a field's metadata: released columns keep their places, so later ones follow `data`.
AFTER_LABELS = {"after_labels": True}
# As a field's metadata: the column is written only as a label, and is a field so that it can be read back.
LABEL = {"label": True}
TEXT_COLUMNS = (
    *("experiment", "patch", "ant", "start", "target", "note", "junction", "site", "to"),
    *("group", "group_a", "group_b"),
)
_SIZES = b"honeywalk_rows_by_experiment"
FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return "" if value != value else repr(float(value)).removesuffix(".0")
    if isinstance(value, str) and value.lstrip("'").startswith(FORMULA_SIGNS):
        return f"'{value}"  # A spreadsheet would run it as a formula.
    return value


def write_rows(
    path: str | Path, columns: Sequence[str], rows: Iterable[Iterable[Any]], **labels: Any
) -> None:
    """A CSV file. Each of `labels` becomes a last column with one value, such as data="simulated"."""
    with Path(path).open("w", newline="", encoding="utf-8") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow([*columns, *labels])
        writer.writerows([*map(_cell, row), *labels.values()] for row in rows)


def write_records(path: str | Path, records: Sequence[Mapping[str, Any]], **labels: Any) -> None:
    columns = list(records[0])
    write_rows(path, columns, ([record[column] for column in columns] for record in records), **labels)


def write_dataclasses(path: str | Path, kind: type[Row], rows: Iterable[Any], /, **labels: Any) -> None:
    """A column for each field of `kind`, then one for each of `labels`, then the fields marked AFTER_LABELS.

    A label has one value for all rows. It takes the place of any field of its name, and is left out if None.
    """
    columns = [column for column in fields(kind) if column.name not in labels]
    early = [column.name for column in columns if not column.metadata]
    late = [column.name for column in columns if column.metadata == AFTER_LABELS]
    labels = {name: value for name, value in labels.items() if value is not None}
    cells = (
        [*(getattr(row, name) for name in early), *labels.values(), *(getattr(row, name) for name in late)]
        for row in rows
    )
    write_rows(path, [*early, *labels, *late], cells)


def read_dataclasses(path: str | Path, kind: type[Row]) -> list[Row]:
    """The columns that `kind` has fields for. A blank is None where the type allows it, else NaN or ""."""
    types = get_type_hints(kind)
    with Path(path).open(newline="", encoding="utf-8") as stream:
        return [
            kind(**{name: _typed(text, types[name]) for name, text in row.items() if name in types})
            for row in csv.DictReader(stream)
        ]


def read_by_experiment(paths: Iterable[str | Path], kind: type[Row]) -> dict[str, list[Row]]:
    """A batch's file has a column `experiment`. A file of one experiment lies in the folder of its name."""
    found: dict[str, list[Row]] = {}
    for path in paths:
        rows = read_dataclasses(path, kind)
        with Path(path).open(newline="", encoding="utf-8") as stream:
            if "experiment" not in ((reader := csv.DictReader(stream)).fieldnames or ()):
                found[Path(path).parent.name] = rows
                continue
            for cells, row in zip(reader, rows, strict=True):
                found.setdefault(_typed(cells["experiment"], str), []).append(row)
    return found


def _typed(text: str, kind: Any) -> Any:
    kind, *optional = get_args(kind) or [kind]
    if optional and not text:
        return None
    if kind is str:
        return text[1:] if text.startswith("'") and text.lstrip("'").startswith(FORMULA_SIGNS) else text
    if kind is bool:
        return text.lower() == "true"
    return float(text or "nan") if kind is float else kind(text)


def as_frame(rows: Iterable[Any]) -> "pd.DataFrame":
    """Dataclass rows as a DataFrame, for summaries that group and pivot."""
    import pandas as pd

    return pd.DataFrame(map(vars, rows))


def concatenate(path: str | Path, parts: Sequence[str | Path]) -> None:
    """Write the rows of tables that have the same columns as one table."""
    Path(path).write_bytes(_joined(parts))


def _joined(paths: Sequence[str | Path]) -> bytes:
    headers, bodies = zip(*(Path(path).read_bytes().split(b"\n", 1) for path in paths), strict=True)
    return b"".join([headers[0], b"\n", *bodies])


def write_table(path: str | Path, table: "pd.DataFrame", **labels: Any) -> None:
    cells = table.astype(object).where(table.notna(), None)
    write_rows(path, list(table.columns), cells.itertuples(index=False), **labels)


def write_long_table(path: str | Path, table: "pd.DataFrame", **labels: Any) -> None:
    """As `write_table`, for a row per track: pyarrow is faster, but quotes all text."""
    import pyarrow as pa
    from pyarrow import csv as arrow_csv

    table = table.assign(**labels)
    for column in table.columns.intersection(TEXT_COLUMNS):
        text = table[column].astype("str")
        table[column] = text.mask(text.str.startswith(FORMULA_SIGNS), "'" + text)
    arrow_csv.write_csv(pa.Table.from_pandas(table, preserve_index=False), str(path))


def read_records(path: str | Path) -> list[dict[str, Any]]:
    """One of the theory's tables, whose columns vary. Numbers are floats, and blanks None."""

    def value(column: str, text: str) -> str | float | None:
        try:
            return text if column in TEXT_COLUMNS else float(text) if text else None
        except ValueError:
            return text

    with Path(path).open(newline="", encoding="utf-8") as stream:
        return [
            {column: value(column, text) for column, text in row.items()} for row in csv.DictReader(stream)
        ]


def read_table(*paths: str | Path) -> "pd.DataFrame":
    """Read one or more result tables that have the same columns, as one table.

    Parameters
    ----------
    *paths : str or Path
        The CSV files.

    Returns
    -------
    pandas.DataFrame
        Their rows, in order. Ids stay text, so that 01, 1 and NA are three experiments.

    Examples
    --------
    >>> from pathlib import Path
    >>> from honeywalk.results import read_table
    >>> with Path("times.csv").open("w") as file:
    ...     print("experiment,median_s", file=file)
    ...     print("01,536", file=file)
    >>> read_table("times.csv")
      experiment  median_s
    0         01       536
    """
    import pandas as pd

    content = _joined(paths)
    options = {"dtype": dict.fromkeys(TEXT_COLUMNS, str), "keep_default_na": False, "na_values": [""]}
    table = pd.read_csv(io.BytesIO(content), **options)
    # Before version 3.1, pandas may read the last digit of a number wrongly. Python's float never does.
    cells = pd.read_csv(io.BytesIO(content), **options | {"dtype": object})
    return table.assign(**{name: cells[name].astype(float) for name in table.select_dtypes(float)})


def write_parquet(path: str | Path, table: "pd.DataFrame") -> None:
    """Coordinates are stored as they are. That is fastest, and the file's size then tells a rule how much
    memory it will need. Row groups are as long as can be, because each repeats the whole list of ids.
    """
    coded = [column for column in table if table[column].dtype.kind != "f"]
    table.to_parquet(
        path,
        index=False,
        # Hashing the many values of these would cost more than it saves.
        use_dictionary=[column for column in coded if column not in ("track", "step")],
        compression=dict.fromkeys(coded, "snappy"),
        write_statistics=False,
        row_group_size=2**26,
    )


def read_parquet(path: str | Path, columns: list[str] | None = None) -> "pd.DataFrame":
    import pandas as pd

    return pd.read_parquet(path, columns=columns)


def joined(experiments: Sequence[str], tables: "Sequence[pd.DataFrame]") -> "pd.DataFrame":
    """The tables of these experiments as one, with a first column `experiment`."""
    import numpy as np
    import pandas as pd

    table = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()
    names = np.repeat(np.array(experiments, object), [len(part) for part in tables])
    table.insert(0, "experiment", pd.array(names, "str"))
    return table


def write_batch(path: str | Path, experiments: Sequence[str], tables: "Sequence[pd.DataFrame]") -> None:
    """A Parquet file of many experiments' rows. It notes how many each has, since some may have none."""
    import pyarrow as pa
    from pyarrow import parquet

    table = pa.Table.from_pandas(joined(experiments, tables), preserve_index=False)
    sizes = {_SIZES: json.dumps([len(part) for part in tables])}
    parquet.write_table(table.replace_schema_metadata(table.schema.metadata | sizes), path)


@dataclass(frozen=True)
class Part:
    """One experiment's `rows` of a Parquet file, or all of it. `n_bytes` is its even share of the file."""

    path: str
    n_bytes: int
    rows: slice | None = None

    def table(self, columns: list[str]) -> Any:
        from pyarrow import parquet

        if self.rows is None:
            return parquet.ParquetFile(self.path).read(columns)
        return _batch_table(self.path).select(columns)[self.rows]

    def column(self, name: str) -> Any:
        return _as_array(self.table([name])[name])

    def frame(self, columns: list[str] | None = None) -> "pd.DataFrame":
        if self.rows is None:
            return read_parquet(self.path, columns)
        return _batch_frame(self.path, tuple(columns or ())).iloc[self.rows].reset_index(drop=True)


def parts_of(paths: Iterable[str]) -> list[Part]:
    """A part for each experiment in these files, in order. A file that is no batch's is a batch of one."""
    from pyarrow import parquet

    parts = []
    for path in paths:
        noted, n_bytes = parquet.read_schema(path).metadata or {}, Path(path).stat().st_size
        if _SIZES in noted:
            edges = list(accumulate(json.loads(noted[_SIZES]), initial=0))
            parts += [Part(path, n_bytes // len(edges), slice(*ends)) for ends in pairwise(edges)]
        else:
            parts.append(Part(path, n_bytes))
    return parts


# Parts are read in order, from two files at most, so each file is read once.
@lru_cache(2)
def _batch_table(path: str) -> Any:
    from pyarrow import parquet

    return parquet.ParquetFile(path).read()


@lru_cache(2)
def _batch_frame(path: str, columns: tuple[str, ...]) -> "pd.DataFrame":
    return read_parquet(path, list(columns) or None)


def write_samples(path: str | Path, table: "pd.DataFrame") -> None:
    """In Arrow's own format, which the next job maps into memory with nothing to decode."""
    table.to_feather(path, compression="uncompressed", chunksize=2**31 - 1)


def read_samples(path: str | Path) -> "pd.DataFrame":
    import pyarrow as pa

    return pa.ipc.open_file(pa.memory_map(str(path))).read_all().to_pandas(split_blocks=True)


def read_column(path: str | Path, column: str) -> Any:
    """One column of a Parquet file as an array, without the cost of importing pandas."""
    from pyarrow import parquet

    return _as_array(parquet.ParquetFile(path).read([column])[column])


def _as_array(values: Any) -> Any:
    import numpy as np
    import pyarrow as pa

    chunks = (values.cast(pa.int8()) if values.type == pa.bool_() else values).chunks
    return np.concatenate([np.empty(0, int), *(np.from_dlpack(chunk) for chunk in chunks if len(chunk))])


def write_json(path: str | Path, record: Any, indent: int | None = 1) -> None:
    Path(path).write_text(json.dumps(record, ensure_ascii=False, indent=indent) + "\n", encoding="utf-8")


def read_entries(paths: Iterable[str | Path]) -> list[Any]:
    """Each experiment's entry in these JSON files. A batch's file holds a list of them."""
    return [entry for file in map(read_json, paths) for entry in (file if isinstance(file, list) else [file])]


def read_json(path: str | Path) -> Any:
    return json.loads(Path(path).read_text(encoding="utf-8"))
