"""The forecasts' walk, from simulated visits through best_walk.json."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.estimate.study_walks import selections_by_role, study_visits
from honeywalk.forecast.case import case_of
from honeywalk.forecast.forecasts import forecasts
from honeywalk.forecast.strategies import Strategies
from honeywalk.forecast.study_streams import StudyStreams
from honeywalk.model.forecast_walk import ForecastWalks
from honeywalk.model.study_results import StudyResults
from honeywalk.model.trial import Trial
from honeywalk.results import write_dataclasses, write_json
from honeywalk.study.types import Patch
from honeywalk.tables import Outing, Rho, Turning
from honeywalk.uncertainty.best_walk import best_walks, trial_folds, trial_pools
from honeywalk.uncertainty.walk_scores import fit_walk_models
from honeywalk.walk.walker import PUBLISHED
from made import geometric_walks, small_maze

MAZE = small_maze()
HOPS = MAZE.hops_from_nest
SETTINGS = {
    "colonies": {},
    "holds_out_trials": True,
    "fitted_walk": {"step_s": None, "terms": []},
    "seed": 0,
    "time_step_s": 1,
}


def track(seed, n_steps=400, chances=(0.3, 0.2, 0.1, 0.4), tick_s=1.0, within=np.inf):
    """One animal's visits, until it first goes more than `within` corridors from the nest."""
    path = geometric_walks(MAZE.arena, chances, 1, n_steps, np.random.default_rng(seed), MAZE.nest)[0]
    path = path[np.maximum.accumulate(HOPS[path]) <= within]
    time_s = np.arange(len(path)) * tick_s
    return pd.DataFrame({"track": 0, "time_s": time_s, "junction": path, "end_s": time_s, "follows": True})


def study(folder, tracks, given=(), **settings):
    """The forecast walks of a study with one track for each experiment, and its selection on all tracks."""
    paths = {name: str(folder / name) for name in ("maze", "rho", "turning", "best_walk")}
    write_json(paths["maze"], MAZE.to_dict())
    write_dataclasses(paths["rho"], Rho, [Rho(1.0, None, None, "given")])
    rows = [Turning(role, *vars(PUBLISHED[role]).values(), *[None] * 5, "given") for role in given]
    write_dataclasses(paths["turning"], Turning, rows)
    results = StudyResults(paths, SETTINGS | {"experiments": list(tracks)} | settings)
    if not tracks:
        del results.paths["best_walk"]
        return ForecastWalks(results), None
    seen = [name for name, table in tracks.items() if len(table)]
    roles = pd.DataFrame({"experiment": seen, "track": 0, "ant": "a", "role": "scout"})
    visits = study_visits(tracks.items(), roles, results.settings["colonies"])
    wanted, timed = results.settings["fitted_walk"], not results.clock.in_moves
    whole = selections_by_role(visits, MAZE, (), wanted, timed)["all"]
    write_json(paths["best_walk"], best_walks(results, visits, whole))
    return ForecastWalks(results), whole


def trial(name, nest=None):
    return Trial(name, [], 1, "given", nest=nest)


def patch_at(corridors):
    return Patch("food", np.flatnonzero(corridors == HOPS).tolist())


def all_of(walk):
    walker = walk.model.walkers["scout"]
    walker = walker.to_dict() if hasattr(walker, "to_dict") else walker
    return walk.kind, walk.model.step_s, walk.reach, walk.visited, walker


@pytest.mark.parametrize("n_steps", [0, 3000])
def test_a_trials_own_track_does_not_change_its_walker(tmp_path, n_steps):
    """The new track is absent, or so long and fast that it would set the step and the folds."""
    tracks = {name: track(seed, 150) for seed, name in enumerate("abcdef")}
    changed = track(9, 3000, (0.05, 0.6, 0.05, 0.3), tick_s=0.5)[:n_steps]
    wanted = {"step_s": None, "terms": ["memory"]}
    before, _ = study(tmp_path, tracks, fitted_walk=wanted)
    assert before.for_trial(trial("b")).held_out
    after, _ = study(tmp_path, tracks | {"b": changed}, fitted_walk=wanted)
    assert all_of(after.for_trial(trial("b"))) == all_of(before.for_trial(trial("b")))
    assert all_of(after.for_trial(trial("c"))) != all_of(before.for_trial(trial("c")))
    assert after.for_trial(trial("a")).model is after.for_trial(trial("f")).model


def test_folds_are_units_or_else_experiments():
    assert trial_folds(list("abcdef"), {}) == [["a", "f"], ["b"], ["c"], ["d"], ["e"]]
    assert trial_folds(list("abc"), dict(zip("abcd", "xyxy", strict=True))) == [["a", "c"], ["b", "d"]]
    assert trial_folds(list("ab"), dict.fromkeys("ab", "x")) == [["a"], ["b"]]
    assert trial_folds(["a"], {}) == []


def test_large_groups_are_forecast_from_their_own_other_units(tmp_path, monkeypatch):
    """Each trial's walk is that of the two other animals of its group, and the groups differ in speed."""
    paces = {"slow": (0.05, 0.05, 0.02, 0.88), "fast": (0.3, 0.3, 0.1, 0.3)}
    groups = {f"{group}{k}": group for group in paces for k in range(3)}
    assert trial_pools(list(groups), {}, groups) == [list(groups)]
    monkeypatch.setattr("honeywalk.uncertainty.best_walk.FEWEST_GROUP_TRIALS", 3)
    tracks = {name: track(seed, 1500, paces[group]) for seed, (name, group) in enumerate(groups.items())}
    walks, _ = study(tmp_path, tracks, groups=groups)
    for name, group in groups.items():
        walk = walks.for_trial(trial(name))
        fitted, true = (
            hw.first_passage(MAZE.arena, walker, MAZE.nest, np.flatnonzero(HOPS == 4)).mean
            for walker in (walk.model.walkers["scout"], hw.Walker(*paces[group]))
        )
        assert walk.held_out and fitted * walk.model.step_s == pytest.approx(true, rel=0.25)


def test_a_trial_with_no_other_data_gets_the_whole_and_says_so(tmp_path):
    walks, _ = study(tmp_path, {"a": track(0), "b": track(1, 0)})
    assert walks.for_trial(trial("a")) is walks.of_study and not walks.of_study.held_out
    assert walks.for_trial(trial("b")).held_out and walks.for_trial(trial("untracked")).held_out
    assert study(tmp_path, {"a": track(1, 0)})[0].for_trial(trial("a")) is None


@pytest.mark.parametrize(("bounces", "kind"), [(True, "paper"), (False, "uniform")])
def test_the_walk_is_the_true_one_and_the_best_in_the_table(tmp_path, bounces, kind):
    tracks = {str(seed): track(seed, 1500, (0.35, 0.35, 0.25, 0.05)) for seed in range(2)}
    if not bounces:
        rng, path = np.random.default_rng(0), [MAZE.nest]
        for _ in range(600):
            near = MAZE.arena.neighbours[path[-1]]
            path.append(path[-1] if rng.random() < 0.5 else rng.choice(near[near >= 0]))
        tracks = {"0": track(0, 600).assign(junction=path)}
    walks, whole = study(tmp_path, tracks, walk="uniform", holds_out_trials=False)
    fits = fit_walk_models(walks.results, {"all": whole}, 0, by_colony=False)
    walk = walks.of_study
    assert walk.kind == max(fits.scores, key=lambda row: row.log_likelihood).terms == kind
    assert walk.model.walkers["scout"] is walk.model.walkers["recruit"]
    names = MAZE.arena.names
    assert walk.reach == max(
        HOPS[names.index(x.target)] if x.check == "from the nest" else int(x.target) for x in fits.points
    )


@pytest.mark.parametrize(("clock", "kind"), [("seconds", "paper"), ("moves", "fitted")])
def test_few_data_give_the_papers_walk_where_it_suits(tmp_path, clock, kind):
    walk = study(tmp_path, {"a": track(0, 60)}, clock=clock)[0].of_study
    assert walk.kind == kind
    assert walk.extrapolated(trial("a"), [patch_at(1)]) is True


def test_given_walkers_are_used_as_given(tmp_path):
    walk = study(tmp_path, {}, given=PUBLISHED)[0].for_trial(trial("a"))
    assert walk.kind == "paper" and walk.extrapolated(trial("a"), [patch_at(3)]) is None
    assert [walker.c for walker in walk.model.walkers.values()] == pytest.approx([0.7595, 0.7822])
    walk = study(tmp_path, {"a": track(0), "b": track(1)}, given=["scout"])[0].for_trial(trial("a"))
    assert [walker.c for walker in walk.model.walkers.values()] == pytest.approx([0.7595, 0.7595])
    assert study(tmp_path, {})[0].of_study is None


def test_food_beyond_the_check_or_the_tracks_is_extrapolated(tmp_path):
    tracks = {str(seed): track(seed, within=5) for seed in range(60)}
    walk, here = study(tmp_path, tracks, holds_out_trials=False)[0].of_study, trial("0")
    near, far = patch_at(2), patch_at(6)
    assert walk.extrapolated(here, [far, near]) is False
    assert replace(walk, reach=99).extrapolated(here, [far]) is True
    assert replace(walk, reach=1).extrapolated(here, [near]) is True
    assert replace(walk, reach=1).extrapolated(trial("0", nest=near.junctions[0]), [near]) is False


@pytest.mark.parametrize(
    ("terms", "n_source", "why"),
    [([], "given", ""), (["home"], "given", "where the animal is"), ([], "tracks", "n_ants")],
)
def test_a_forecast_beyond_the_edge_is_marked_or_withheld(tmp_path, terms, n_source, why):
    tracks = {str(seed): track(seed, 100, within=4) for seed in range(60)}
    # Without times the paper's walk does not compete.
    wanted = {"step_s": None, "terms": terms}
    walk = study(tmp_path, tracks, holds_out_trials=False, fitted_walk=wanted, clock="moves")[0].of_study
    outings = [Outing(role="scout", time_s=0, end_s=None)]

    def forecast(corridors):
        case = case_of(Trial("0", [patch_at(corridors)], 1, n_source), walk, StudyStreams(), [], outings)
        return next(forecasts(Strategies([case]), 1, 0))

    near, far = forecast(2), forecast(7)
    assert (near.extrapolated, far.extrapolated) == (False, True)
    assert near.median_s > 0 and why in far.note
    assert np.isnan([far.q10_s, far.median_s, far.q90_s]).tolist() == [bool(why)] * 3


def test_given_recruits_stand_in_for_scouts_where_there_are_no_tracks(tmp_path):
    walk = study(tmp_path, {}, given=["recruit"])[0].of_study
    assert walk.model.walkers["scout"].c == pytest.approx(0.7822)
