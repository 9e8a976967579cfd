from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from honeywalk.compare.captures import all_leg_times, compare_strategies, ffpt_curve
from honeywalk.compare.summaries import l2_summary, wilcoxon_tests
from honeywalk.model.trial import Trial
from honeywalk.study.types import Patch
from honeywalk.walk.walker import Walker
from made import small_model


def strategies(model, *captures):
    rows = []
    for name, (t1, t2) in enumerate(captures):
        trial = Trial(str(name), [Patch("a", [40], t1), Patch("b", [60], t2)], 3, "given")
        legs = all_leg_times(model, trial)
        rows += compare_strategies(trial, {(leg.role, leg.leg): leg.mode_s for leg in legs})
    return pd.DataFrame(rows)


def test_too_few_experiments_give_explained_empty_cells():
    table = strategies(small_model(), (50, 200), (60, None))
    assert table.groupby("experiment")["note"].first().tolist() == [
        "",
        "fewer than two patches were captured",
    ]
    assert l2_summary(table)["n"].tolist() == [1] * 8
    assert l2_summary(table)["note"].str.contains("1 of 2").all()
    tests = wilcoxon_tests(table)
    assert tests["p"].isna().all()
    assert tests["note"].str.contains("needs 2 or more").all()


def test_identical_variants_give_explained_empty_cells():
    model = small_model(recruit=small_model().walkers["scout"])
    tests = wilcoxon_tests(strategies(model, (50, 200), (60, 300), (70, 90)))
    same = tests["strategy_a"] == tests["strategy_b"]
    assert tests["p"].isna().equals(same)
    assert tests.loc[same, "note"].str.contains("the same L2").all()


@pytest.mark.filterwarnings("ignore::honeywalk.errors.HoneywalkWarning")
def test_a_walker_that_never_arrives_has_no_l2():
    table = strategies(small_model(scout=Walker(0, 0, 1, 0)), (50, 200))
    assert (
        table["l2_s"].notna().equals((table["first_role"] == "recruit") & (table["second_role"] == "recruit"))
    )
    assert set(table["note"]) == {"", "the model never reaches a target"}


@pytest.mark.parametrize("capture_s", [10, 9000])
def test_a_curve_runs_until_survival_is_small_and_the_capture_is_past(capture_s):
    trial = Trial("e", [Patch("a", [60], capture_s)], 3, "given")
    curve = ffpt_curve(replace(small_model(), step_s=0.5), trial, "scout")
    _, times, pmf, survival = map(np.array, zip(*curve, strict=True))
    assert np.array_equal(times, np.arange(len(times)) / 2)
    assert survival[-1] < 1e-3
    assert times[-1] > capture_s
    assert 1 - np.cumsum(pmf) == pytest.approx(survival, abs=1e-9)
