import numpy as np
import pytest
from scipy.stats import chisquare

import honeywalk as hw
from honeywalk.names import COUNTS
from honeywalk.simulate.trials import Foraging, film, write_laboratory_file
from honeywalk.study.settings import project_settings
from honeywalk.study.types import Patch
from honeywalk.walk.walker import PUBLISHED
from made import processed, small_maze


def test_a_filmed_trial_gives_back_its_truth_on_the_true_roles(tmp_path):
    maze, rng = small_maze(10, 8), np.random.default_rng(0)
    truth = project_settings()["simulation"] | {"outings_per_hour": 300}
    trial = Foraging(maze, truth, 10_800, 1, rng)
    trial.run([Patch("a", [100]), Patch("b", [150])])
    rows, roles = film(trial.walks, maze, truth, 0, 1, rng)
    write_laboratory_file(tmp_path / "raw.csv", rows)
    table = hw.read_tracks(tmp_path / "raw.csv")
    assert 1 - len(table) / len(rows) == pytest.approx(truth["lost_frames"], rel=0.05)
    assert len(roles) > len(trial.walks), "identities should break"
    tracks = processed(table, maze).tracks
    true_role = roles.set_index("ant")["true_role"][tracks["ant"].astype(int)].to_numpy()
    for role, walker in PUBLISHED.items():
        counts = tracks.loc[true_role == role, COUNTS].sum().to_numpy()
        assert (
            chisquare(counts, counts.sum() * np.array([walker.r, walker.l, walker.b, walker.c])).pvalue > 0.01
        )
    assert sum(contact.collected for contact in trial.contacts) == 2 * truth["items_per_patch"]
