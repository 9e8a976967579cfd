"""What a report says about chance and learning, in a study with one animal in each trial."""

import math
from collections import Counter
from collections.abc import Iterator

from honeywalk.assessment.claim import Verdict
from honeywalk.assessment.runs import ChanceClaim, LearningClaim, verdict_of
from honeywalk.assessment.study import Assessment, GroupClaim
from honeywalk.model.study_results import StudyResults
from honeywalk.names import LEARNING, NO_GOAL, UNIFORM, count
from honeywalk.report import groups
from honeywalk.tables import TrialTest
from honeywalk.words import listed, number, p_is, paragraphs

WALKS = {UNIFORM: "uniform walks", NO_GOAL: "walks with the same turning habits but no goal"}
# With fewer units than this, even all of them agreeing has a two-sided chance above 5%.
FEW_UNITS = 6
CHANCE_ANSWERS = {
    Verdict.SUPPORTED: "Yes.",
    Verdict.NOT_SETTLED: "These trials do not show that.",
    Verdict.REJECTED: "No, they take more moves than chance would.",
}
LEARNING_ANSWERS = CHANCE_ANSWERS | {Verdict.REJECTED: "No, they take more moves with practice."}
CONFOUNDED = (
    "The effect of practice cannot be separated from that of distance. That would need trials that differ "
    "in practice but start equally far from the goal."
)


def share(place: float) -> str:
    """A place near either end is not rounded to all or none."""
    return "over 99%" if place > 0.99 else "under 1%" if place < 0.01 else f"{place:.0%}"


def chance_answer(assessment: Assessment) -> list[str]:
    results = assessment.results
    claims = {claim.id: claim for claim in assessment.run_claims if isinstance(claim, ChanceClaim)}
    if not claims:
        return ["That cannot be tested.", "No trial has a move that could lead to its goal."]
    claim, answer = claims["beats_chance"], CHANCE_ANSWERS[claims["beats_chance"].verdict]
    if claim.verdict is not Verdict.SUPPORTED and claims["beats_uniform_walk"].verdict is Verdict.SUPPORTED:
        answer = "They beat a uniform walk, but their turning habits could explain that."
    return [answer, *_halves(results), chance_reason(claim, results)]


def _halves(results: StudyResults) -> Iterator[str]:
    rows = results.arrival_shares

    def half(column: str) -> int | None:
        return next((row.moves for row in rows if getattr(row, column) >= 0.5 - 1e-9), None)

    seen, uniform = half("observed"), half(UNIFORM)
    scored = [row for row in results.trial_moves if row.is_scored]
    if seen is None or len(scored) == 1:
        yield (
            f"The goal is reached in {sum(row.arrived for row in scored):,} of {count(len(scored), 'trial')}."
        )
        return
    against = f"{uniform:,}" if uniform else f"over {rows[-1].moves:,}"
    yield (
        f"Half of the trials reach the goal within {count(seen, 'move')}, compared with {half('shortest')} "
        f"by the shortest path and {against} for a uniform walk."
    )


def chance_reason(claim: ChanceClaim, results: StudyResults) -> str:
    beaten = ", and fewer than ".join(
        f"{share(test.estimate)} of {WALKS[test.question]}" for test in claim.tests
    )
    test = claim.weakest
    each = " for each, and the weaker evidence counts" if len(claim.tests) > 1 else ""
    said = (
        f"On average a trial takes fewer moves than {beaten}. Chance would give 50%{each} "
        f"({_basis(test, results)})."
    )
    return " ".join([said, *_scope(test, results)])


def learning_answer(assessment: Assessment) -> list[str]:
    results = assessment.results
    for claim in assessment.run_claims:
        if isinstance(claim, LearningClaim):
            answer = (
                "These trials cannot tell." if math.isnan(claim.test.p) else LEARNING_ANSWERS[claim.verdict]
            )
            return [answer, learning_reason(claim, results), *_groups_apart(results, claim)]
    if results.settings.get("practice"):
        return ["That cannot be tested.", "No trial with a move has a number for its practice."]
    return [
        "That was not tested.",
        "Add a column to experiments.csv that counts an animal's trials with the same goal, and name it as "
        "practice in study.yaml.",
    ]


def learning_reason(claim: LearningClaim, results: StudyResults) -> str:
    if math.isnan((test := claim.test).p):
        return CONFOUNDED
    said = (
        "Among starts that are equally far from the goal, each doubling of practice multiplies the odds of "
        f"reaching the goal at any given move by {_factor(test)}; {_basis(test, results)})."
    )
    return " ".join([said, *_scope(test, results)])


def _factor(test: TrialTest) -> str:
    estimate, low, high = (
        number(value, ".2f" if 0.1 <= value < 100 else ".2g")
        for value in (test.estimate, test.low, test.high)
    )
    return f"{estimate} (95% interval {low} to {high}"


def _groups_apart(results: StudyResults, claim: LearningClaim) -> Iterator[str]:
    """The answer for all trials must not pass for that of each group."""
    tests = [test for test in results.trial_tests if test.question == LEARNING and test.group]
    if claim.verdict is not Verdict.NOT_SETTLED and (
        others := [f"“{test.group}”" for test in tests if verdict_of(test) is not claim.verdict]
    ):
        yield f"That is not shown for {listed(others, 'or')} when tested alone."


def _named_units(results: StudyResults) -> bool:
    return bool(results.settings.get("names_colonies"))


def _basis(test: TrialTest, results: StudyResults) -> str:
    trials = count(test.n_trials, "trial")
    if not _named_units(results):
        return f"{p_is(test.p)}, from {trials}"
    return f"{p_is(test.p)}, from {trials} of {count(test.n_units, results.words.unit, results.words.units)}"


def _scope(test: TrialTest, results: StudyResults) -> Iterator[str]:
    words = results.words
    if not _named_units(results):
        yield (
            "The trials are taken as independent, so this holds only for the animal or animals that ran them."
        )
    elif test.n_units == 1:
        yield f"This is about one {words.unit} alone, whose trials are taken as independent."
    elif test.n_units < FEW_UNITS:
        yield (
            f"With only {test.n_units} {words.units}, the test relies on the differences between "
            f"{words.units} being normally distributed."
        )


def groups_answer(assessment: Assessment) -> list[str]:
    results = assessment.results
    claims = [claim for claim in assessment.claims if isinstance(claim, GroupClaim)]
    if not claims:
        return [
            "No groups were compared.",
            "To compare groups, add a column named group to experiments.csv.",
        ]
    what = {"groups_capture": "how soon they reach the goal", "groups_walk": "how they walk"}
    claims.sort(key=lambda claim: claim.id)
    found = [claim for claim in claims if claim.verdict is Verdict.SUPPORTED]
    if not found:
        tested = any(claim.best for claim in claims)
        answer = "These trials do not show that." if tested else "That cannot be tested."
        return [answer, groups.reason(results, next((x for x in claims if x.best), claims[0]))]
    return [f"Yes, in {listed(what[claim.id] for claim in found)}.", groups.reason(results, found[0])]


def chance_findings(results: StudyResults) -> list[str]:
    if not results.trial_moves:
        return []
    return paragraphs(_arrivals(results), _units_ahead(results), _left_out(results))


def _arrivals(results: StudyResults) -> Iterator[str]:
    if not (scored := [row for row in results.trial_moves if row.is_scored]):
        return
    arrived = [row for row in scored if row.arrived]
    direct = sum(row.moves == row.shortest for row in arrived)
    yield (
        f"The goal was reached in {len(arrived):,} of {count(len(scored), 'trial')}, and by a shortest path "
        f"in {direct:,}."
    )
    if len(arrived) < len(scored):
        yield "A trial that ends before the goal is reached is treated as censored."


def _units_ahead(results: StudyResults) -> Iterator[str]:
    for test in results.trial_tests:
        if test.question == NO_GOAL and not test.group:
            if _named_units(results) and test.n_units > 1:
                yield (
                    f"Of {test.n_units:,} {results.words.units}, {test.n_units_ahead:,} did better on "
                    "average than the walk with no goal."
                )
            if verdict_of(test) is not Verdict.SUPPORTED:
                return
            yield (
                "Beating the walk with no goal shows that turning habits alone do not explain the paths. A "
                "systematic search would beat it too, so it does not prove that the goal was remembered."
            )


def _left_out(results: StudyResults) -> Iterator[str]:
    notes = Counter(row.note for row in results.trial_moves if row.note)
    for note, n in notes.items():
        yield f"In trial_moves.csv, the note “{note}” marks {count(n, 'trial')}."
    for why, names in results.set_aside.items():
        yield f"The tables leave out {count(len(names), 'trial')} that {why}."


def learning_findings(results: StudyResults) -> list[str]:
    if not results.learning:
        return []
    tests = [test for test in results.trial_tests if test.question == LEARNING and not math.isnan(test.p)]
    by_group = (
        f"In “{test.group}” each doubling of practice multiplies the odds of arriving by {_factor(test)}; "
        f"{_basis(test, results)})."
        for test in tests
        if test.group
    )
    whose = results.words.unit if _named_units(results) else ""
    about = [
        "The number of moves alone can mislead, since later trials may start nearer to the goal or farther "
        "from it. The percentiles allow for each trial's start and goal."
    ]
    if whose:
        about.append(
            f"The test compares trials of the same {whose}, while the curves pool all {results.words.units} "
            "that reached each stage of practice."
        )
    return paragraphs(about, by_group)


def methods(results: StudyResults) -> Iterator[str]:
    if not results.trial_tests:
        return
    unit = results.words.unit if _named_units(results) else "trial"
    yield (
        "Each trial's number of moves to its goal was expressed as a percentile of the exact distributions "
        "of a uniform random walk and of a walk with the observed turning habits but no goal, with "
        f"unfinished trials censored. Mean percentiles were compared with 50% by a t-test with the {unit} as "
        "the unit."
    )
    if any(test.question == LEARNING for test in results.trial_tests):
        yield (
            "The trend with the logarithm of practice was tested by a log-rank score, stratified by the "
            "length of the shortest path and offset by the fitted walk without practice."
        )
        if _named_units(results):
            yield f"Scores were found within each {unit}, and compared with zero by a t-test."
