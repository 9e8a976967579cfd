"""What a report says about how the animals move, in sentences computed from a study's tables."""

import math
from collections import defaultdict
from collections.abc import Iterator
from statistics import median

from honeywalk.assessment.walks import FEWEST_PASSAGES, GOOD_FACTOR, is_biased, n_passages
from honeywalk.model.study_results import StudyResults
from honeywalk.model.walks.fitted import terms_in_words
from honeywalk.names import CHECKS, FITTED, PAPER, count
from honeywalk.report.selection import edge_of_view, fitted_roles, paper_caveats
from honeywalk.tables import WalkScore
from honeywalk.words import duration, listed, paragraphs

LEAST_GAIN_A_VISIT = 0.005

LACKS = {"goal": "no goal", "practice": "no learning"}


def turning_findings(results: StudyResults) -> list[str]:
    """The roles and the paper's r, l, b, c, with their checks."""
    return paragraphs(
        [*_roles(results), *_turning(results)],
        paper_caveats(results),
        _moves(results),
        _checks_of_steps(results),
    )


def _roles(results: StudyResults) -> Iterator[str]:
    for split in results.role_split:
        if results.one_role:
            role = "" if results.words.runs else "one role, and "
            yield f"The study has {role}{count(split.n_scouts, 'track')}."
            continue
        yield (
            f"With the threshold at a mean distance of {split.scout_distance_mm / 10:g} cm from the nest, "
            f"there are {count(split.n_scouts, 'scout track')} and "
            f"{count(split.n_recruits, 'recruit track')}."
        )
        yield "One animal can leave many tracks."
        if split.note:
            yield f"The distances do not fall into two clear groups: {split.note}."
        else:
            yield (
                f"The distances themselves fall into two groups, which divide at {split.split_mm / 10:.3g} "
                "cm."
            )


def _turning(results: StudyResults) -> Iterator[str]:
    if unsuited := results.walks[PAPER].unsuited:
        yield f"The paper's walk does not suit this maze: its {unsuited}."
    for row in () if unsuited else results.turning:
        who = "The animals" if results.one_role else f"{row.role.capitalize()}s"
        who, their, s = ("The animal", "its", "s") if results.one_animal else (who, "their", "")
        if results.words.runs:
            who, their, s = f"The {results.words.animals}", "their", ""
        if not row.known and results.one_role:
            yield "No step was counted, so there are no turning probabilities."
        elif not row.known:
            yield f"{who} have no counted step, so they get no turning probabilities."
        else:
            who += " (as given)" if row.source == "given" else ""
            back = f", and {row.b / (1 - row.c):.0%} of {their} moves go back" if row.c < 1 else ""
            if results.clock.in_moves and not row.c:
                yield f"{who} turn{s} back in {row.b:.0%} of moves."
            else:
                yield f"{who} stay{s} put in {row.c:.0%} of steps{back}."


def _moves(results: StudyResults) -> Iterator[str]:
    if not results.clock.in_moves:
        return
    yield "The visits have no times, so a step is one move, and every time here is a count of moves."
    walk = results.walk
    shown = walk.first_captures and not results.words.runs
    if walk.bounces and walk.usable and shown and (results.maze.arena.degree < 3).any():
        yield (
            "At a junction of fewer than three corridors the model also spends steps on bouncing off the "
            "wall. Scored visits cannot show those, so its counts of moves are higher."
        )


def _checks_of_steps(results: StudyResults) -> Iterator[str]:
    checks: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    # Where the paper's walk does not suit the maze, no amount of data could check it.
    for row in () if results.walks[PAPER].unsuited else results.fit:
        checks[row.verdict]["the" if results.one_role else f"the {row.role}s'"].append(CHECKS[row.check])
    openings = {
        "misfit": "The paper's walk does not fit",
        "no misfit": "It shows no misfit in" if "misfit" in checks else "The paper's walk shows no misfit in",
        "too few data": "There are too few data to check",
    }
    for verdict, opening in openings.items():
        if parts := [f"{whose} {listed(names)}" for whose, names in checks[verdict].items()]:
            yield f"{opening} {', or '.join(parts)}."


def fitted_findings(results: StudyResults) -> list[str]:
    """The terms that the fitted walk needs, how it scores against the other walks, and what it leaves."""
    if not (chosen := results.walks[FITTED].score()):
        return []
    if chosen.note:
        return [chosen.note]
    parts = (_terms, _scores, _unexplained, _first_capture)
    return paragraphs(
        edge_of_view(results), *(part(results, chosen) for part in parts), fitted_roles(results)
    )


def _terms(results: StudyResults, chosen: WalkScore) -> Iterator[str]:
    words = terms_in_words(chosen)
    if results.settings.get("fitted_walk", {}).get("terms") is not None:
        yield f"As fitted_walk.terms asks, the walk has {results.words.reworded(words) or 'no terms'}."
    elif words:
        yield f"To predict held-out tracks, the walk needs {results.words.reworded(words)}."
    else:
        yield (
            "No added term clearly improves the prediction of held-out tracks, so the simplest walk is "
            "chosen."
        )


def _scores(results: StudyResults, chosen: WalkScore) -> Iterator[str]:
    scores = {walk.name: walk.score() for walk in results.walks.values()}
    rivals = {name: score for name, score in scores.items() if score and score is not chosen}
    against = listed(f"{score.choice_bits:.2f} for {name}" for name, score in rivals.items())
    surprise = f"Its prediction error is {chosen.choice_bits:.2f} bits for each choice of corridor"
    yield f"{surprise}, against {against}." if rivals else f"{surprise}."
    for name, score in rivals.items():
        gain = chosen.log_likelihood - score.log_likelihood
        yield (
            f"Over {count(chosen.n_visits, 'held-out visit')} its log-likelihood is {abs(gain):,.0f} "
            f"{'above' if gain >= 0 else 'below'} that of {name}."
        )
        if gain < LEAST_GAIN_A_VISIT * chosen.n_visits:
            yield f"So {name} predicts each visit about as well."
    if math.isnan(chosen.passage_factor):
        yield "The tracks are too few or too short to check its travel times."
        return
    others = "".join(f", and those of {name} by {score.passage_factor:.2f}" for name, score in rivals.items())
    yield f"Its median travel times are typically off by a factor of {chosen.passage_factor:.2f}{others}."
    if (n := n_passages(results.walks[FITTED])) < FEWEST_PASSAGES:
        yield f"That rests on only {count(n, 'median')}, since the tracks are short."


def _unexplained(results: StudyResults, chosen: WalkScore) -> Iterator[str]:
    if chosen.passage_factor > GOOD_FACTOR:
        if is_biased(chosen):
            bias = chosen.passage_bias
            yield (
                f"The animals typically arrive {max(bias, 1 / bias):.1f} times "
                f"{'sooner' if bias > 1 else 'later'} than this walk predicts."
            )
        else:
            yield "The errors in its travel times are large, but not consistently too fast or too slow."
        lacks = [words for term, words in LACKS.items() if term not in chosen.terms.split("+")]
        yield f"The walk has {listed([*lacks, 'no memory beyond two turns'])}, and treats all animals alike."
    if chosen.waits_verdict == "misfit":
        yield f"Its {waits_misfit(chosen)}."
    elif chosen.waits_verdict == "no misfit":
        yield "No misfit was detected in its waiting times."


def waits_misfit(score: WalkScore) -> str:
    return (
        "waiting times differ from those observed: the two cumulative distributions are up to "
        f"{100 * score.waits_gap:.0f} percentage points apart"
    )


def _first_capture(results: StudyResults, chosen: WalkScore) -> Iterator[str]:
    walk = results.walks[FITTED]
    # With one animal this would be a second forecast, by other conventions than the page's own.
    if results.words.runs:
        return
    if rows := [row for row in walk.first_captures if row.role == walk.roles[-1] and row.race_median_s > 0]:
        modelled = duration(median(row.race_median_s for row in rows), results.clock)
        across = " (the median over the experiments)" if len(rows) > 1 else ""
        yield f"With the paper's fixed N, its median time to the first capture is {modelled}{across}."
