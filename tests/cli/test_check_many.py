import re
from pathlib import Path

import numpy as np
import pandas as pd

from short_trials import simulate, write_trials

STUDY = Path("data/lab")


def test_many_trials_are_summed_up_in_moves(honeywalk):
    trials = simulate(64, block_size=8, n_layouts=2, most_moves=12)
    write_trials(STUDY, trials)
    status, text = honeywalk("check", STUDY)
    moves = [len(trial.path) - 1 for trial in trials if trial.goal in trial.path]
    assert status == 0
    assert len(text.splitlines()) < 50
    assert f"{len(moves)} with tracks reached food, after {min(moves)} to {max(moves)} moves" in text
    assert f"{64 - len(moves)} with tracks did not, and are censored after 12 moves" in text
    assert "`per_experiment: false`" in text
    assert not re.search(r"\d s\b|duration_s|colon|Odd", text)


def test_unknown_sites_in_many_trials_get_one_message(honeywalk):
    visits = write_trials(STUDY, simulate(30)) / "visits.csv"
    visits.write_text(visits.read_text().replace(",j1", ",k1"))
    status, text = honeywalk("check", STUDY)
    assert status == 1
    assert text.count("no junction is named") == 1


def test_one_misplaced_trial_among_many_is_found_and_the_rest_are_not_searched(honeywalk, samples):
    source, rng = samples / "studies" / "labyrinth", np.random.default_rng(0)
    STUDY.mkdir(parents=True)
    for name in ("study.yaml", "nodes.csv", "edges.csv"):
        (STUDY / name).write_text((source / name).read_text())
    track = pd.read_csv(source / "tracks" / "7.csv.gz").head(2500)
    for number in range(21):
        rows = track if number in (3, 11) else track.head(int(rng.integers(100, 200)))
        rows.assign(x=rows["x"] + 19 * (number == 11), y=rows["y"] + 19 * (number == 11)).to_csv(
            STUDY / f"t{number}.csv", index=False
        )
    (STUDY / "experiments.csv").write_text(
        "experiment,tracks\n" + "".join(f"{n},t{n}.csv\n" for n in range(21))
    )
    text = honeywalk("check", STUDY).text
    assert re.search(r"in experiment 11: the tracks .* had moved by|t11.csv: the tracks would follow", text)
    assert "that fit the maze worst. The run looks in all 21" in text
    assert "cannot be told" not in text
