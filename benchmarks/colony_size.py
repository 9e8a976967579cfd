"""Whether each explanation of the first captures is recovered, in simulated studies where it is true."""

import sys
from pathlib import Path

import numpy as np

from honeywalk.assessment.captures import judge_explanations
from honeywalk.assessment.claim import Verdict
from honeywalk.names import LEVEL
from honeywalk.uncertainty.colony_size import SIZES, explanation_row, size_rows
from honeywalk.uncertainty.explanations import few_ants, homing, late_ants
from honeywalk.uncertainty.profiles import layouts_of

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from foragers import Truth, plans, studies
from made import small_model

MODEL, DURATION_S, ASSUMED = small_model(), 900, 5
PLANS = plans(MODEL.maze.arena, DURATION_S)
TRUTHS = {
    "few_ants": (Truth(n_ants=2), 2),
    "late_ants": (Truth(interval=120), 120),
    "homing": (Truth(n_ants=ASSUMED, pull=0.3), 0.3),
}
N_STUDIES, N_NULL_STUDIES = 200, 2000


def recovery(name: str, repeats: int, rng: np.random.Generator) -> None:
    (truth, value), own, n_right, n_wrong, n_censored = TRUTHS[name], [], 0, 0, 0
    for seed, trials in enumerate(studies(MODEL, PLANS, truth, N_STUDIES, repeats, rng)):
        layouts = layouts_of(trials, 1, seed)
        profiles = {
            "few_ants": few_ants(MODEL, "scout", layouts, SIZES),
            "late_ants": late_ants(MODEL, "scout", layouts),
            "homing": homing(MODEL, "scout", layouts, ASSUMED),
        }
        rows = {
            key: explanation_row("scout", key, profiles, fit.bootstrap_p(rng, 199), 1)
            for key, fit in profiles.items()
        }
        claim = judge_explanations(list(rows.values()))
        chosen = claim.best.explanation if claim and claim.verdict == Verdict.SUPPORTED else None
        n_right, n_wrong = n_right + (chosen == name), n_wrong + (chosen not in (name, None))
        n_censored += sum(trial.patches[0].capture_s is None for trial in trials)
        own.append(rows[name])
    low, median, high = np.nanpercentile([row.estimate for row in own], [25, 50, 75])
    covered = np.mean([not (value < row.low or value > row.high) for row in own])
    print(
        f"{name} = {value}, {len(trials)} trials ({n_censored / N_STUDIES / len(trials):.0%} censored): "
        f"median {median:.3g} (quartiles {low:.3g} to {high:.3g}), covered {covered:.1%}, "
        f"p under {LEVEL} in {np.mean([row.calibration_p < LEVEL for row in own]):.1%}, "
        f"favoured {n_right / N_STUDIES:.1%}, another favoured {n_wrong / N_STUDIES:.1%}",
        flush=True,
    )


def false_rejections(rng: np.random.Generator) -> None:
    rejected = [
        size_rows("scout", few_ants(MODEL, "scout", layouts_of(trials, 1, seed), SIZES))[
            ASSUMED - 1
        ].plausible
        == "no"
        for seed, trials in enumerate(studies(MODEL, PLANS, Truth(ASSUMED), N_NULL_STUDIES, 3, rng))
    ]
    print(
        f"A true N = {ASSUMED} is rejected in {np.mean(rejected):.1%} of {N_NULL_STUDIES} studies of 9 trials"
    )


if __name__ == "__main__":
    generator = np.random.default_rng(1)
    print(f"Simulated: {N_STUDIES} studies a row")
    for n_repeats in (3, 12):
        for explanation in TRUTHS:
            recovery(explanation, n_repeats, generator)
    false_rejections(generator)
