"""Each trouble is laid on a clean colony, whose own results are the truth. Each remedy is followed."""

import re
from functools import cache

import numpy as np
import pandas as pd
import pytest

import colonies
from colonies import ARENA, CAPTURE_S, NEST, Checked, n_out
from honeywalk.cli.inspection import inspect

MEND = "cleaning: {mend: true}\n"
colony = cache(colonies.colony)


@pytest.mark.parametrize("noise_mm", [0, 3])
def test_clean_tracks_draw_no_doubt_and_mending_leaves_them(tmp_path, noise_mm):
    table = colony(1, noise_mm)
    raw, mended = Checked(tmp_path, table), Checked(tmp_path, table, MEND)
    assert raw.warnings == mended.warnings == []
    assert (raw.counts == mended.counts).all()
    assert raw.n_ants == n_out(table)


@pytest.mark.parametrize(
    ("trouble", "kind"),
    [
        (colonies.speck, "speck"),
        (colonies.dead_ant, "stuck"),
        (colonies.held, "held"),
        (colonies.jumps, "jump"),
        (colonies.swaps, "jump"),
        (colonies.hand, "hand"),
        (colonies.reused_ids, "reused_id"),
    ],
)
def test_a_trouble_is_named_and_its_remedy_works(tmp_path, trouble, kind):
    clean, table = Checked(tmp_path, colony(1, 1)), trouble(colony(1, 1), np.random.default_rng(1), 1)
    raw, mended = Checked(tmp_path, table), Checked(tmp_path, table, MEND)
    assert raw.kinds == mended.kinds == {kind}
    assert MEND.strip() in raw.warnings[0] and "has been mended" in mended.warnings[0]
    assert raw.quality["n_mended"] == 0
    assert mended.quality["n_kept"] + mended.quality["n_mended"] == raw.quality["n_kept"]
    assert mended.shares == pytest.approx(clean.shares, abs=0.008)
    assert mended.n_ants == clean.n_ants
    if kind != "held":
        assert mended.n_tracks == clean.n_tracks
    promised = float(re.search(r"by (?:up to|under) ([\d.]+)", raw.warnings[0])[1])
    assert promised == pytest.approx(np.abs(mended.shares - raw.shares).max(), abs=0.001)


@pytest.mark.parametrize(("rest_s", "stuck"), [(0, True), (200, False)])
def test_a_last_stay_is_not_stuck_if_others_rest_nearly_as_long(tmp_path, rest_s, stuck):
    table = colony(1, 0).query("ant < 3 and time_s < 800").copy()
    table.loc[(table.ant == 0) & (table.time_s > table.time_s[table.ant == 0].median()), "time_s"] += rest_s
    filled = []
    for ant, track in table.groupby("ant"):
        time_s = np.arange(track.time_s.min(), track.time_s.max() + 350 * (ant == 1), 0.5)
        filled.append(pd.merge_asof(pd.DataFrame({"time_s": time_s}), track, on="time_s"))
    assert ("stuck" in Checked(tmp_path, pd.concat(filled)).kinds) == stuck


def test_stray_samples_hide_neither_a_speck_nor_a_dead_ant(tmp_path):
    rng, clean = np.random.default_rng(1), Checked(tmp_path, colony(1, 1))
    table = colonies.speck(colonies.dead_ant(colony(1, 1), rng, 1), rng, 1).reset_index(drop=True)
    still = table.index >= len(colony(1, 1))
    table.loc[still & table.time_s.isin([900, 900.5]), "x"] += 30
    mended = Checked(tmp_path, table, MEND)
    assert {"speck", "stuck"} <= mended.kinds
    assert (mended.n_ants, mended.n_tracks) == (clean.n_ants, clean.n_tracks)


def test_a_hand_is_found_whole_where_a_track_was_just_lost(tmp_path):
    table = colonies.hand(colony(1, 1), np.random.default_rng(1), 1)
    first = table.query("ant == 800").iloc[:1]
    lost = first.assign(ant=700, time_s=first.time_s - 1)
    found = Checked(tmp_path, pd.concat([table, lost]), MEND)
    assert found.n_ants == n_out(colony(1, 1))


def test_all_at_once(tmp_path):
    table, rng = colony(3, 3), np.random.default_rng(3)
    clean = Checked(tmp_path, table)
    for trouble in ["dead_ant", "held", "jumps", "speck", "hand", "blink"]:
        table = getattr(colonies, trouble)(table, rng, 3)
    mended = Checked(tmp_path, table, MEND)
    assert mended.kinds == {"stuck", "held", "jump", "speck", "hand"}
    assert mended.shares == pytest.approx(clean.shares, abs=0.008)
    assert mended.n_ants == clean.n_ants


def test_n_counts_ants_that_were_unseen_for_a_moment(tmp_path):
    table = colonies.blink(colony(1, 1), None, 1)
    assert (table.time_s == CAPTURE_S).sum() < n_out(table) / 2
    found = Checked(tmp_path, table)
    assert (found.n_ants, found.warnings) == (n_out(table), [])


def renamed_in_a_blink():
    table = colonies.blink(colony(1, 1), None, 1)
    return table.assign(ant=table.ant + 1000 * ((table.time_s > CAPTURE_S) & (table.ant % 5 > 0)))


def test_n_counts_the_ants_that_get_a_new_id_just_at_the_capture(tmp_path):
    checked = Checked(tmp_path, renamed_in_a_blink())
    assert checked.n_ants == colonies.n_out(colony(1, 1))
    assert not any("in the steps around it" in text for text in checked.warnings)


def test_an_n_unlike_that_of_the_steps_around_it_is_doubted(tmp_path):
    """The new ids walk their paths backwards, so they begin too far from the old ones to be linked."""
    table = renamed_in_a_blink()
    backwards = table.groupby("ant")["time_s"].transform(lambda t: t.min() + t.max() - t)
    table.loc[(table.ant - 1000).isin(table.ant), "time_s"] = backwards
    assert any("in the steps around it" in text for text in Checked(tmp_path, table).warnings)
    assert not Checked(tmp_path, table, n_ants=15).warnings


@pytest.mark.parametrize("noise_mm", [2, 4])
def test_flicker_is_mended_by_a_margin_sized_from_the_noise(tmp_path, noise_mm):
    truth, table = Checked(tmp_path, colony(2, 0, 0.5)), colony(2, noise_mm, 0.5)
    raw = Checked(tmp_path, table)
    assert "flicker" in raw.kinds and raw.shares[0, 2] > truth.shares[0, 2] + 0.01
    assert MEND.strip() in raw.warnings[0]
    assert Checked(tmp_path, table, MEND).shares == pytest.approx(truth.shares, abs=0.008)


@pytest.mark.parametrize("capture_s", [300, 700])
def test_tracks_that_stop_halfway(tmp_path, capture_s):
    table = colony(1, 1).query("time_s <= 600")
    found = Checked(tmp_path, table, capture_s=capture_s)
    assert found.kinds == {"ends_early"}
    assert ("before the capture at 700 s" in found.warnings[0]) == (capture_s == 700)
    column, value = re.search(r"(duration_s|tracks_to_s) to (\d+)", found.warnings[0]).groups()
    assert not Checked(tmp_path, table, capture_s=capture_s, n_ants=9, **{column: value}).warnings


def test_a_frame_rate_far_too_high_is_not_hidden_by_a_shorter_step(tmp_path):
    table = (
        colony(1, 1).assign(time_s=lambda t: (2 * t.time_s).astype(int)).rename(columns={"time_s": "frame"})
    )
    for step_s in (1, 0.02):
        found = Checked(tmp_path, table, f"tracks: {{fps: 66}}\ntime_step_s: {step_s}\n")
        assert "frame_rate" in found.kinds and "skips" not in found.kinds
        assert "tracks.fps" in found.warnings[0]
    assert not Checked(tmp_path, table, "tracks: {fps: 2}\n").warnings


def test_most_data_gone_names_the_reason(tmp_path):
    table = colony(1, 1).copy()
    table.loc[table.index % 10 < 3, ["x", "y"]] = np.nan
    found = Checked(tmp_path, table)
    assert found.kinds == {"data_gone"} and "lost within tracks" in found.warnings[0]


def test_ants_that_appear_far_from_the_nest_get_a_better_radius(tmp_path):
    table = colony(1, 1)
    far = np.hypot(*(table[["x", "y"]] - ARENA.xy[NEST]).to_numpy().T) > 85
    table = table[pd.Series(far).groupby(table.ant).cummax()]
    found = Checked(tmp_path, table)
    assert found.kinds == {"nest_radius"}
    advised = re.search(r"nest_radius_mm: (\d+)", found.warnings[0])
    assert 85 < int(advised[1]) <= 130
    assert not Checked(tmp_path, table, advised[0]).warnings


def test_many_experiments_share_one_line(tmp_path):
    folder, table = colonies.study(tmp_path, colony(1, 1)), colony(1, 1).query("ant < 5")
    for i in range(5):
        colonies.speck(table, np.random.default_rng(i), 1).to_csv(folder / f"t{i}.csv", index=False)
    (folder / "experiments.csv").write_text(
        "experiment,tracks\n" + "".join(f"{i},t{i}.csv\n" for i in range(5))
    )
    (folder / "patches.csv").unlink()
    assert [text[:33] for text in inspect(folder, None).warnings if "speck" in text] == [
        "A speck, such as dust, in 5 exper"
    ]
