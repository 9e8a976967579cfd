"""The fitted walk on real animals that its fit has not seen."""

import numpy as np
import pandas as pd
import pytest

import honeywalk as hw
from honeywalk.estimate.selection import ModelSelection
from honeywalk.estimate.stays import Stays
from honeywalk.model.walks.fitted import FittedWalkModel
from honeywalk.model.walks.paper import PaperWalkModel
from honeywalk.study.load import load_study
from honeywalk.tracks.visits import checked_visits
from honeywalk.uncertainty.walk_scores import WalkScorer
from honeywalk.walk.turns import Bearings


def paper_and_chosen(visits, maze, step_s=None):
    choice = ModelSelection(
        Stays.of(checked_visits(visits, maze.arena), Bearings(maze.arena, maze.nest), step_s)
    )
    assert not choice.stays.view.has_edge
    scorer, forms = (
        WalkScorer(choice, seed=1),
        [*PaperWalkModel.estimators(choice), *FittedWalkModel.estimators(choice)],
    )
    paper, *others = (scorer.score(form)[0] for form in forms)
    return paper, next(row for row in others if row.chosen)


def visits_in(samples, name, **options):
    study = load_study(samples / "studies" / name)
    files = [file for experiment in study.experiments for file in experiment.track_files]
    tracks = pd.concat(
        {file: hw.read_tracks(file, **options) for file in files}, names=["file"]
    ).reset_index()
    tracks["ant"] = tracks["file"] + tracks["ant"].astype(str)
    tracks[["x", "y"]] = study.maze.coordinates.to_mm(tracks[["x", "y"]])
    return hw.visits(tracks, study.maze.arena, details=True), study.maze


def test_choices_of_new_mice(samples):
    arena = load_study(samples / "studies" / "labyrinth").maze.arena
    table = pd.read_csv(samples / "labyrinth" / "first_night.csv.gz").query("rewarded == 'no'")
    visits, bits = table.rename(columns={"site": "junction"}), []
    for mouse, own in visits.groupby("ant"):
        walk, path = hw.fit_walk(visits[visits["ant"] != mouse], arena, nest=127), own["junction"].tolist()
        forks = (
            k for k in range(4, len(path) - 1) if path[k] < 63 and path[k + 1] in arena.neighbours[path[k]]
        )
        bits += [-np.log2(walk.next_chances(path[k - 4 : k + 1])[path[k + 1]]) for k in forks]
    assert len(bits) > 60_000
    assert np.mean(bits) < 1.33


def test_waits_of_real_ants(samples):
    paper, chosen = paper_and_chosen(*visits_in(samples, "ceab_ants", format="mot", fps=15), step_s=1)
    assert chosen.log_likelihood > paper.log_likelihood + 50
    assert (paper.waits_verdict, chosen.waits_verdict) == ("misfit", "no misfit")


def test_passage_times_of_a_mouse_that_knew_the_way(samples):
    paper, chosen = paper_and_chosen(*visits_in(samples, "labyrinth", fps=30))
    assert chosen.step_s == pytest.approx(1 / 30)
    assert chosen.passage_factor < 2.5 < paper.passage_factor
