"""The fitted walk as a walk model. walk/fitted.py has its walker, and estimate/selection.py its terms."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.model.walk_model import SavedEstimator, Summary, WalkModel
from honeywalk.names import FITTED, PLAIN
from honeywalk.tables import WalkScore
from honeywalk.walk.fitted import FittedWalk
from honeywalk.walk.turns import Effect
from honeywalk.walk.waits import Waits
from honeywalk.words import listed

if TYPE_CHECKING:
    from honeywalk.estimate.evidence import Evidence
    from honeywalk.estimate.fitting import Fitter
    from honeywalk.estimate.selection import ModelSelection
    from honeywalk.estimate.specs import ModelSpec

TERM_WORDS = {
    "waits": "a flexible distribution of waiting times (waits)",
    "memory": "a memory of the last {turns} (memory)",
    "home": "a bias that depends on the direction of the nest (home)",
    "place": "each junction's own preferences (place)",
    "goal": "a bias towards the trial's goal (goal)",
    "modes": "two hidden ways of moving, with switches between them (modes)",
    "practice": "a change with practice (practice)",
}


@dataclass
class FittedEstimator(SavedEstimator[FittedWalk]):
    """The fitted walk with one set of terms."""

    spec: "ModelSpec"
    chosen: bool = False

    def __post_init__(self) -> None:
        self.terms = "+".join(self.spec.terms) or PLAIN

    def fit(self, fitter: "Fitter") -> FittedWalk:
        return fitter.walk(self.spec)

    def estimate(self, selection: "ModelSelection") -> FittedWalk:
        """With the note that says if the data were too few."""
        return selection.walk

    def replicate(self, selection: "ModelSelection", weight: FloatArray, widening: float) -> FittedWalk:
        """The effects, their priors and the number of phases are not chosen again."""
        from honeywalk.estimate.fitting import Fitter

        walk = selection.walk
        drawn = self.fit(Fitter(selection.evidence, weight, walk))

        def widened(estimates: tuple[Effect, ...], others: tuple[Effect, ...]) -> tuple[Effect, ...]:
            pairs = zip(estimates, others, strict=True)
            return tuple(replace(a, logs=a.logs + widening * (b.at(a.columns) - a.logs)) for a, b in pairs)

        pairs = zip(walk.waits.advance, drawn.waits.advance, strict=True)
        advance = tuple(min(a * (b / a) ** widening, max(a, b, 0.99)) for a, b in pairs)
        waits = Waits(advance, widened(walk.waits.effects, drawn.waits.effects))
        turning, switching = widened(walk.turning, drawn.turning), widened(walk.switching, drawn.switching)
        return replace(walk, turning=turning, waits=waits, switching=switching)

    def summary(self, walker: FittedWalk, timed: bool) -> Summary:
        return Summary(walker.n_parameters, walker.memory, walker.home_pull if self.spec.home else math.nan)

    def visit_chances(
        self, walker: FittedWalk, evidence: "Evidence", ways: IntArray
    ) -> tuple[FloatArray, ...]:
        return evidence.chances(walker, ways)

    def to_dict(self, walker: FittedWalk) -> dict[str, Any]:
        return walker.to_dict()


class FittedWalkModel(WalkModel):
    kind = FITTED
    name = "the fitted walk"
    meaning = "a richer model of the animals' moves, learnt from these tracks"

    @classmethod
    def estimators(cls, selection: "ModelSelection") -> list[FittedEstimator]:
        """The plainest walk, each term alone, the best and the chosen one."""
        specs = [selection.plain, selection.spec]
        if selection.enough:
            alone = [spec for spec in selection.specs if len(spec.terms) == 1]
            alone.sort(key=lambda spec: selection.scores(spec).sum())
            specs = [selection.plain, *alone, selection.best, selection.spec]
        # A row is known by its terms, so it shows only the last of the forms that share them.
        distinct = {tuple(spec.terms): spec for spec in specs}.values()
        in_order = sorted(distinct, key=lambda spec: (len(spec.terms), spec.terms))
        return [FittedEstimator(spec, spec == selection.spec) for spec in in_order]

    from_dict = staticmethod(FittedWalk.from_dict)

    def terms(self, role: str) -> str:
        chosen = (row.terms for row in self.tables.walk_scores if row.role == role and row.chosen)
        return next(chosen, "")

    def methods(self) -> Iterator[str]:
        scores = [score for score in map(self.score, self.tables.roles) if score and score.n_visits]
        if not scores:
            return
        step = self.tables.clock.step(float(f"{scores[0].step_s:.3g}"))
        yield (
            "Movement was modelled as a Markov chain fitted to the visits to junctions, with a step of "
            f"{step}."
        )
        for score in scores:
            terms = (
                terms_in_words(score)
                or "one chance of leaving and one set of turns for each kind of junction"
            )
            yield f"{'It' if self.tables.one_role else f'For {score.role}s it'} had {terms}."
        if self.tables.settings["fitted_walk"]["terms"] is not None:
            yield "These terms were fixed beforehand."
        elif not any(score.note for score in scores):
            yield (
                "Terms were chosen by cross-validation, as the simplest within one standard error of the "
                "best."
            )
            if any({"goal", "modes"} & {*score.terms.split("+")} for score in scores):
                yield (
                    "Each of goal, practice and modes had instead to pass a score test, and to predict "
                    "held-out tracks better."
                )

    def about(self, role: str) -> str:
        saved, step = self.saved[role], self.tables.clock.step(float(f"{self.step_s:.3g}"))
        about = f"Fitted to the tracks (terms: {', '.join(saved['terms']) or 'none'}), in steps of {step}."
        return f"{about} It rests on too little data, so its times are rough." if saved["note"] else about


def terms_in_words(score: WalkScore) -> str:
    turns = "turn" if score.memory_turns == 1 else f"{score.memory_turns} turns"
    return listed(
        TERM_WORDS[term].format(turns=turns) for term in score.terms.split("+") if term in TERM_WORDS
    )


MODEL = FittedWalkModel
