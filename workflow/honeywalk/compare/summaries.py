"""L2 across experiments, and the paired tests between variants."""

from itertools import combinations

import numpy as np
import pandas as pd

from honeywalk.arrays import FloatArray
from honeywalk.names import LEVEL, VARIANT, count, variants_of
from honeywalk.stats.significance import MOST_EXACT, ROUNDING, holm, signed_rank_p, signed_ranks

FEWEST_PAIRS = 2


def l2_by_variant(strategies: pd.DataFrame) -> pd.DataFrame:
    """A row per experiment and a column per variant, in the fixed order."""
    wide = strategies.pivot(index="experiment", columns=VARIANT, values="l2_s")
    return wide.reindex(columns=pd.MultiIndex.from_tuples(variants_of(strategies["first_role"]))).astype(
        float
    )


def l2_summary(strategies: pd.DataFrame) -> pd.DataFrame:
    """Each variant's median L2 and its quartiles, over the experiments that have one."""
    rows = []
    for variant, l2 in l2_by_variant(strategies).items():
        note = "" if l2.count() else "no experiment has both captures and a prediction for them"
        if 0 < l2.count() < len(l2):
            note = f"leaves out {len(l2) - l2.count()} of {len(l2)} experiments, for want of an L2"
        rows.append((*variant, l2.count(), *l2.quantile([0.5, 0.25, 0.75]), note))
    return pd.DataFrame(rows, columns=[*VARIANT, "n", "median_s", "q1_s", "q3_s", "note"])


def wilcoxon_tests(strategies: pd.DataFrame) -> pd.DataFrame:
    """A two-sided signed-rank test for each pair of variants. `note` explains an empty cell."""
    l2, rows = l2_by_variant(strategies), []
    for a, b in combinations(l2.columns, 2):
        # The test sees only differences, so it cannot tell when all of them are rounding.
        differences = (l2[a] - l2[b]).mask(np.isclose(l2[a], l2[b], rtol=ROUNDING, atol=0), 0)
        rows.append((*a, *b, *paired_test(differences.to_numpy())))
    sides = [f"{name}_{side}" for side in "ab" for name in VARIANT]
    tests = pd.DataFrame(rows, columns=[*sides, "n", "statistic", "p", "note"])
    tests.insert(len(tests.columns) - 1, "p_holm", holm(tests["p"].to_numpy()))
    return tests


def paired_test(differences: FloatArray) -> tuple[int, float, float, str]:
    """Wilcoxon's two-sided test: the pairs, the smaller sum of ranks, p, and a note.

    NaN is no pair. A zero is a pair, but has no rank. p is exact, with ties too, unless the note says not.
    """
    differences = np.asarray(differences, dtype=float)
    differences = differences[~np.isnan(differences)]
    n, signed = len(differences), signed_ranks(differences)
    if n < FEWEST_PAIRS:
        return n, np.nan, np.nan, f"needs {FEWEST_PAIRS} or more experiments with an L2 for both variants"
    if not len(signed):
        return n, np.nan, np.nan, "the two variants give the same L2 in every experiment"
    ranks, floor = np.abs(signed), 2.0 ** (1 - len(signed))
    smaller_sum = (int(ranks.sum()) - abs(int(signed.sum()))) // 2
    note = f"with {count(len(ranks), 'differing pair')} p cannot be under {floor:g}" if floor > LEVEL else ""
    if len(ranks) > MOST_EXACT:
        note = f"with over {MOST_EXACT:,} differing pairs p is from the normal approximation"
    return n, smaller_sum / 2, signed_rank_p(ranks, smaller_sum), note
