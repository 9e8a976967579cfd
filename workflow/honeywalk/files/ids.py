"""A column of ids, as a code for each row and a short list of names, with no Python loop over either."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from honeywalk.files.grid import Grid
from honeywalk.files.names import clean_id

_DIGITS = 24
_INTEGER_DIGITS = 18


class Ids(NamedTuple):
    """Row i belongs to `names[codes[i]]`. Names may repeat, and then mean the same animal."""

    codes: NDArray[np.int32]
    names: pa.Array

    @classmethod
    def repeated(cls, names: Sequence[str], n_each: int) -> "Ids":
        """The ids of a table that has `n_each` rows for the first animal, then as many for the next."""
        return cls(np.repeat(np.arange(len(names), dtype=np.int32), n_each), pa.array(names, pa.string()))

    @classmethod
    def of_numbers(cls, values: NDArray[np.float64]) -> "Ids":
        """Ids from numbers, so that 3 and 3.0 are one animal. A missing number gives an empty name."""
        coded = pa.array(values + 0.0, from_pandas=True).dictionary_encode(null_encoding="encode")
        return cls(coded.indices.to_numpy(), coded.dictionary.cast(pa.string()).fill_null(""))

    def among(self, *names: str) -> NDArray[np.bool_]:
        """Which rows have one of these names."""
        named = pc.is_in(self.names, pa.array(names)).to_numpy(zero_copy_only=False)
        return named[self.codes] if named.any() else np.zeros(len(self.codes), bool)

    def within(self, groups: "Ids", pattern: str) -> "Ids":
        """Ids made distinct across groups, such as arenas. `pattern` takes the group, then the id."""
        n_names = max(len(self.names), 1)
        pairs = pa.array(groups.codes.astype(np.int64) * n_names + self.codes).dictionary_encode()
        group, name = np.divmod(pairs.dictionary.to_numpy(), n_names)
        before, between, after = pattern.split("{}")
        id_names = self.names.take(name)
        names = pc.binary_join_element_wise(before, groups.names.take(group), between, id_names, after, "")
        return Ids(pairs.indices.to_numpy(), pc.if_else(pc.equal(id_names, ""), "", names))

    def sorted(self) -> "Ids":
        """The same ids with distinct names in natural order: 2 before 10, and ant2 before ant10."""
        distinct = self.names.dictionary_encode()
        names = distinct.dictionary
        width = min(pc.max(pc.binary_length(names)).as_py() or 1, _DIGITS)
        if pc.all(pc.ascii_is_decimal(names)).as_py():
            keys = names.cast(pa.int64()) if width <= _INTEGER_DIGITS else pc.ascii_lpad(names, width, "0")
        else:
            keys = pc.replace_substring_regex(names, r"\d+", "0" * width + r"\0")
            keys = pc.replace_substring_regex(keys, rf"0*(\d{{{width}}})", r"\1")
        order = pc.sort_indices(
            pa.table({"key": keys, "name": names}), [("key", "ascending"), ("name", "ascending")]
        )
        rank = np.empty(len(names), np.int32)
        rank[order.to_numpy()] = np.arange(len(names))
        return Ids(rank[distinct.indices.to_numpy()][self.codes], names.take(order))


def tidy_ids(column: pa.ChunkedArray, grid: Grid) -> Ids:
    """Turn a column of bytes into Ids, decoding and trimming each distinct value once."""
    joined = column.dictionary_encode().combine_chunks()
    raw = joined.dictionary
    if (np.frombuffer(raw.buffers()[2] or b"", np.uint8) < 128).all():
        names = pc.utf8_trim_whitespace(raw.cast(pa.string()))
    else:
        texts = [clean_id(grid.decode(name)) for name in raw.to_pylist()]
        if accented := next((text for text in texts if not text.isascii()), None):
            grid.decode.warn_of_guess(grid.place, accented)
        names = pa.array(texts, pa.string())
    return Ids(joined.indices.to_numpy(), names)
