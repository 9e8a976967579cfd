"""How often the claim about a walk is wrongly rejected or supported, on simulated animals."""

import sys
from pathlib import Path

import numpy as np

from honeywalk.assessment.claim import Verdict
from honeywalk.assessment.walks import GOOD_FACTOR
from honeywalk.uncertainty.passage_check import corridors_away, from_the_nest, passage_factor

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from checked_walks import Animals, by_distance, claim_of, estimator_of, score_of, scorer_of

N_STUDIES = 20
# Animals, and the visits of each.
SIZES = ((1, 900), (10, 90), (6, 600), (40, 500))
# The animals, the kind of walk, and its terms.
CASES: dict[str, tuple[Animals, str, list[str]]] = {
    "True: seldom back": (Animals(back=0.3), "fitted", []),
    "Each at its own pace": (Animals(back=0.3, pace_sd=0.5), "fitted", ["waits"]),
    "Avoid recent junctions": (Animals(novelty=10), "fitted", []),
    "Keep to recent junctions": (Animals(novelty=0.15), "fitted", []),
    "Back 0.4 as often": (Animals(back=0.4), "uniform", []),
    "Hardly ever back": (Animals(back=0.02), "uniform", []),
    "Back 25 times as often": (Animals(back=25), "uniform", []),
}


def true_medians_s(animals: Animals, rng: np.random.Generator) -> dict[tuple[str, str], float]:
    """For each check and target, from so many animals that little noise is left."""
    stays = scorer_of(animals.visits(150, 2500, rng), []).stays
    checks = (check(stays, np.ones(len(stays), bool)) for check in (from_the_nest, corridors_away))
    return {
        (passages.kind, str(target)): median * stays.step_s
        for passages in checks
        for target, median in zip(passages.targets, passages.medians, strict=True)
    }


def of_case(name: str, rng: np.random.Generator) -> None:
    animals, kind, terms = CASES[name]
    truth_s = true_medians_s(animals, rng)
    # One animal says nothing of the others' pace.
    for size in SIZES[1:] if animals.pace_sd else SIZES:
        factors, outcomes = [], []
        for _ in range(N_STUDIES):
            scorer = scorer_of(animals.visits(*size, rng), terms)
            score, points = scorer.score(estimator_of(scorer, kind))
            pairs = [(x.modelled_s, truth_s.get((x.check, x.target), np.nan)) for x in points]
            modelled_s, true_s = np.reshape([pair for pair in pairs if pair[1] > 0], (-1, 2)).T
            factors.append(factor := passage_factor(modelled_s, true_s))
            claim = claim_of(score)
            supported = claim.verdict is Verdict.SUPPORTED
            outcomes.append(
                [
                    claim.rejected,
                    claim.waits_misfit,
                    claim.passages_misfit and factor <= GOOD_FACTOR,
                    supported,
                    supported and factor > GOOD_FACTOR,
                    score.passage_factor_low <= factor <= score.passage_factor_high,
                ]
            )
        counts = np.sum(outcomes, axis=0)
        print(
            f"  {name:26} {size!s:11} {np.nanmedian(factors):5.2f}",
            *map("{:3}".format, counts),
            flush=True,
        )


def of_roles(rng: np.random.Generator) -> None:
    print(
        f"Of {N_STUDIES} studies of one true walk with roles by distance: a role rejected alone, and as "
        "judged"
    )
    for size in ((20, 60), (100, 40), (40, 300)):
        outcomes = []
        for _ in range(N_STUDIES):
            visits = Animals(back=0.3).visits(*size, rng)
            whole, *roles = (
                score_of(scorer_of(part, []), "fitted") for part in (visits, *by_distance(visits))
            )
            outcomes.append(
                [any(claim_of(role, of_all).rejected for role in roles) for of_all in (None, whole)]
            )
        print(f"  {size!s:11}", *np.sum(outcomes, axis=0), flush=True)


if __name__ == "__main__":
    print(f"Of {N_STUDIES} studies: true factor; rejected (by waits), wrongly; supported, wrongly; covered")
    for seed, name in enumerate(CASES):
        of_case(name, np.random.default_rng(seed))
    of_roles(np.random.default_rng(1))
