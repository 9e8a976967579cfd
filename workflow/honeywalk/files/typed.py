"""Tables whose columns have types, a Parquet file or a DataFrame, as grids that follow the rules of .csv."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from honeywalk.arrays import IntArray
from honeywalk.files.grid import HEAD_ROWS, Grid, Row, cell_text
from honeywalk.files.source import Source, readable


class TypedGrid(Grid):
    """The header ends at line 0, so that the first row of data is row 1."""

    header_rows: list[list[str]]
    n_rows: int

    def columns(self, wanted: list[int], n_rows: int) -> list[pa.ChunkedArray]:
        """The first rows of some columns."""
        raise NotImplementedError

    def rows(self) -> Iterator[Row]:
        """The header and the first rows only. The rest is read by column."""
        header = enumerate(self.header_rows, 1 - len(self.header_rows))
        yield from (Row(line, cells) for line, cells in header if any(map(str.strip, cells)))
        columns = self.columns(list(range(len(self.header_rows[0]))), min(self.n_rows, HEAD_ROWS))
        with readable(self.source.path, "a table"):
            texts = [list(map(cell_text, column.to_pylist())) for column in columns]
        for line, row in enumerate(zip(*texts, strict=True), 1):
            if any(map(str.strip, row)):
                yield Row(line, list(row))

    def at(self, line: int) -> str:
        return super().at(line) if line > 0 else self.place


class ParquetGrid(TypedGrid):
    def __init__(self, source: Source) -> None:
        from pyarrow import parquet

        super().__init__(source)
        with readable(source.path, "Parquet"), source.seekable() as stream:
            file = parquet.ParquetFile(stream)
            self.n_rows, self._names = file.metadata.num_rows, file.schema_arrow.names
            groups = map(file.metadata.row_group, range(file.num_row_groups))
            n_bytes = sum(group.total_byte_size for group in groups)
            source.check_size(max(n_bytes, 8 * self.n_rows * len(self._names)))
            # pandas stores an index that counts evenly, such as frames, by its ends alone.
            index = (file.schema_arrow.pandas_metadata or {}).get("index_columns", [])
            self._ranges = {
                str(level["name"]): range(level["start"], level["stop"], level["step"])
                for level in index
                if isinstance(level, dict) and level["name"] not in (None, *self._names)
            }
            if any(len(values) != self.n_rows for values in self._ranges.values()):
                self._ranges = {}
        self.header_rows = [[*self._names, *self._ranges]]

    def columns(self, wanted: list[int], n_rows: int) -> list[pa.ChunkedArray]:
        from pyarrow import parquet

        names = [self.header_rows[0][i] for i in wanted]
        stored = list(dict.fromkeys(name for name in names if name not in self._ranges))
        with readable(self.source.path, "Parquet"), self.source.seekable() as stream:
            file = parquet.ParquetFile(stream)
            if n_rows < self.n_rows:
                table = pa.Table.from_batches([next(file.iter_batches(n_rows, columns=stored))])
            else:
                table = file.read(stored)
            return [
                pa.chunked_array([self._ranges[name][: len(table)]], pa.int64())
                if name in self._ranges
                else table[table.column_names.index(name)]
                for name in names
            ]


class FrameGrid(TypedGrid):
    """A pandas DataFrame as a grid.

    A named index counts as columns. So does any index under several rows of names, as DeepLabCut has.
    """

    def __init__(self, source: Source, frame: Any) -> None:
        super().__init__(source)
        index, names = frame.index, frame.columns
        self.n_rows = len(frame)
        self._series = [frame.iloc[:, i] for i in range(len(names))]
        if names.nlevels > 1:
            self._series.insert(0, index.get_level_values(0))
            self.header_rows = [
                list(map(cell_text, (level, *names.get_level_values(i))))
                for i, level in enumerate(names.names)
            ]
        else:
            levels = [i for i, name in enumerate(index.names) if name is not None and name not in names]
            self._series += [index.get_level_values(i) for i in levels]
            self.header_rows = [list(map(cell_text, (*names, *(index.names[i] for i in levels))))]

    def columns(self, wanted: list[int], n_rows: int) -> list[pa.ChunkedArray]:
        return [_as_arrow(self._series[i].array[:n_rows]) for i in wanted]


def _as_arrow(values: Any) -> pa.ChunkedArray:
    try:
        found = pa.array(values, from_pandas=True)
    except (pa.ArrowException, TypeError, OverflowError):
        # Values of several types in one column, such as the ids 1 and "queen".
        found = pa.array(list(map(cell_text, values)), pa.string(), mask=np.asarray(values.isna()))
    return found if isinstance(found, pa.ChunkedArray) else pa.chunked_array([found])


def is_number(kind: pa.DataType) -> bool:
    return bool(pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind))


def distinct_texts(column: pa.ChunkedArray) -> tuple[list[str], IntArray]:
    """Each distinct value as it would stand in a cell, and each row's place among them."""
    coded = column.combine_chunks()
    if not pa.types.is_dictionary(coded.type):
        coded = coded.dictionary_encode()
    texts = [*map(cell_text, coded.dictionary.to_pylist()), ""]
    return texts, coded.indices.cast(pa.int64()).fill_null(len(texts) - 1).to_numpy()
