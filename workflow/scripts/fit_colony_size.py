"""Fit the colony's size to the first captures and, where it was assumed, two other explanations."""

from typing import Any

from honeywalk.model.study_results import StudyResults
from honeywalk.model.trial import rho_source_of
from honeywalk.names import walk_labels, weakest
from honeywalk.pipeline.logs import logged
from honeywalk.results import write_dataclasses
from honeywalk.tables import Explanation, NearerBySize, ProfilePoint, SizeScore
from honeywalk.uncertainty.colony_size import fit_size, of_unknown_size

snakemake: Any
inputs, outputs, settings = snakemake.input, snakemake.output, snakemake.params.settings

with logged(snakemake.log[0]):
    results = StudyResults(inputs, settings)
    model, trials = (
        results.model(),
        of_unknown_size(results.trials, snakemake.params.tracked) or results.trials,
    )
    fits = [fit_size(model, role, trials, settings["seed"]) for role in model.roles]
    known = [trial.n_source for trial in trials if trial.n_source != "assumed"]
    labels = {
        "n_source": weakest(known or ["assumed"]),
        "rho_source": rho_source_of(trials, model.rho_source),
        "data": settings["data"],
    }
    labels |= results.clock.labels | walk_labels(settings)
    kinds: dict[str, type] = {
        "sizes": SizeScore,
        "explanations": Explanation,
        "points": ProfilePoint,
        "nearer": NearerBySize,
    }
    for name, kind in kinds.items():
        write_dataclasses(outputs[name], kind, [row for fit in fits for row in getattr(fit, name)], **labels)
