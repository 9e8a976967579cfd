"""Set each trial's moves against chance and against practice."""

from typing import Any

from honeywalk.answers.runs import runs_of
from honeywalk.answers.study import Answers
from honeywalk.model.study_results import StudyResults
from honeywalk.names import ALL
from honeywalk.pipeline.logs import logged
from honeywalk.results import parts_of, write_dataclasses
from honeywalk.tables import ArrivalShare, LearningStage, TrialMoves, TrialTest
from honeywalk.walk.fitted import FittedWalk

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    results = StudyResults(inputs, settings)
    visits = {
        name: (part.column("junction"), part.column("time_s"), part.column("end_s"))
        for name, part in zip(settings["experiments"], parts_of(inputs.visits), strict=True)
    }
    runs = runs_of(results.trials, visits, results.maze, settings["groups"])
    walks = results.json("fitted_walks")
    saved = walks.get(ALL) or walks.get(results.roles[0])
    answers = Answers(runs, results.maze, FittedWalk.from_dict(saved) if saved else None)

    labels = {"data": settings["data"]}
    write_dataclasses(outputs.trial_moves, TrialMoves, answers.trials(), **labels)
    write_dataclasses(outputs.trial_tests, TrialTest, answers.tests(), **labels)
    write_dataclasses(outputs.arrival_shares, ArrivalShare, answers.arrivals(), **labels)
    write_dataclasses(outputs.learning, LearningStage, answers.learning(), **labels)
