"""What a report says about two biases of selection: the edge of the view, and roles by distance."""

import math
from collections.abc import Iterator

from honeywalk.estimate.view import edge_warning
from honeywalk.model.study_results import StudyResults
from honeywalk.names import ALL, FITTED, count
from honeywalk.tables import WalkScore
from honeywalk.words import listed


def edge_of_view(results: StudyResults) -> Iterator[str]:
    if results.view_edge:
        yield edge_warning(results.view_edge)


def withheld(results: StudyResults) -> Iterator[str]:
    """Why forecasts have no times, if any has none."""
    rows = [row for row in results.forecasts if row.withheld]
    if rows:
        which = "No time is forecast"
        if len(rows) < len(results.forecasts):
            which = f"Of {len(results.forecasts):,} forecasts, no time is given for {len(rows):,}"
        yield f"{which}: {rows[0].note}."


def reach_of_check(score: WalkScore) -> str:
    if not score.reach_corridors > 0:
        return ""
    return f"The check covers only distances of up to {count(int(score.reach_corridors), 'corridor')}."


def paper_caveats(results: StudyResults) -> Iterator[str]:
    """The biases of the paper's own estimates, which are left as the paper makes them."""
    estimated = [row for row in results.turning if row.source == "estimated" and row.known]
    if len(estimated) > 1:
        yield (
            "As in the paper, tracks get their roles by distance from the nest. Each role therefore mixes "
            "both kinds of animal, selected by where they happened to walk, which biases its r, l, b, c and "
            "the times predicted from them. The intervals do not include this bias."
        )
    if estimated and results.view_edge:
        yield (
            "The paper's r, l, b, c miss the moves that leave the camera's view, so they overstate turning "
            "back, and the times predicted from them are too long."
        )


def fitted_roles(results: StudyResults) -> Iterator[str]:
    """Whose tracks each role's fitted walk rests on, and which terms those need."""
    walk = results.walks[FITTED]
    scores = [score for score in map(walk.score, results.roles) if score and score.n_visits]
    if len(scores) < 2:
        return
    if walk.shares_walker(scores[0].role):
        yield (
            "The tracks do not show scouts and recruits to be two kinds of walker, so both get the walk of "
            "all tracks. If fitted separately, they would differ mainly by where they happened to go."
        )
        return
    yield (
        "The tracks show two kinds of walker. So each role's walk is fitted to the tracks that move like "
        "that kind, wherever they went, since assigning roles by distance would create a false pull towards "
        "or away from the nest."
    )
    named = (
        f"{score.role}s have too little data to choose"
        if score.note
        else f"{score.role}s get {score.terms.replace('plain', 'no term').replace('+', ', ')}"
        for score in scores
    )
    yield f"When fitted separately, {'; '.join(named)}."
    whose = {score.role: f"{score.role}s" for score in scores} | {ALL: "all tracks"}
    pulls = [row for row in results.walk_scores if row.terms == "home" and row.role in whose]
    if odds := listed(f"{math.exp(row.home_pull):.2f} for {whose[row.role]}" for row in pulls):
        yield f"With the home term alone, the odds of a corridor towards the nest over one away are {odds}."
        if results.simulated:
            yield "The simulated walkers have no pull, so the true odds are 1."
            yield (
                "They take food with chance ρ at every step, and the fitted walk only once for each visit, "
                "so its times are slightly too long."
            )
    yield (
        "The walk of all tracks leaves out any term that arises only from mixing the two kinds, even if it "
        "scores better."
    )
