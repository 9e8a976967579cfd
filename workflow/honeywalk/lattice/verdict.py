"""Whether a fitted honeycomb is more than chance.

Any short track lies near the corridors of some honeycomb. It then lies about as near to those of another, so
what tells a real maze is the lead of the best honeycomb over the next.
"""

from honeywalk.lattice.fitting import SCALE_RANGE, Fit
from honeywalk.lattice.walls import Visits

FEWEST_WALKED = 6
ENOUGH_WALKED = 12
# On paths that follow no maze, the lead seldom passes 0.7 / √n for n junctions walked.
LEAST_LEAD = 0.08
CLEAR_LEAD = 0.2
# A region scoring less than this is near to chance, and more than this share of such regions is a misfit.
POOR_SCORE = 0.2
MOST_POOR_REGIONS = 0.1
# The median distance to a corridor, as a share of what chance gives.
MOST_OF_CHANCE = 0.75
CLEAR_OF_CHANCE = 0.5


def refusal(fit: Fit, visits: Visits) -> str | None:
    if fit.share_of_chance > MOST_OF_CHANCE:
        return f"the best honeycomb looks like chance: the tracks lie {_far(fit)}."
    if fit.score - fit.rival_score < LEAST_LEAD:
        return f"the best honeycomb looks like chance: {_rival(fit)}."
    if len(visits.junctions) < FEWEST_WALKED:
        return f"the tracks pass through {len(visits.junctions)} junctions, and a fit needs {FEWEST_WALKED}."
    return None


def doubts(fit: Fit, visits: Visits) -> list[str]:
    found, n_walked = [], len(visits.junctions)
    n_poor, n_regions = sum(score < POOR_SCORE for score in fit.region_scores), len(fit.region_scores)
    if fit.share_of_chance > CLEAR_OF_CHANCE:
        found.append(f"The tracks lie {_far(fit)}. They may be noisy, or the maze or the view not regular.")
    elif n_poor > max(1, MOST_POOR_REGIONS * n_regions):
        found.append(
            f"In {n_poor} of {n_regions} parts of the picture the tracks do not follow the corridors. The "
            "lens may distort, the view be slanted, or the camera have moved."
        )
    if n_walked < ENOUGH_WALKED:
        found.append(f"The fit rests on only {n_walked} junctions.")
    elif fit.score - fit.rival_score < max(CLEAR_LEAD, n_walked**-0.5):
        found.append(f"The fit may be chance: {_rival(fit)}.")
    if not 1 / SCALE_RANGE < fit.stretch < SCALE_RANGE:
        found.append(
            f"The corridor is {fit.stretch:.2f} times the length given. Fit again from the new length."
        )
    return found


def _far(fit: Fit) -> str:
    return f"{fit.share_of_chance:.0%} as far from the corridors as random points would"


def _rival(fit: Fit) -> str:
    return f"it scores {fit.score:.2f}, and a different one {fit.rival_score:.2f}"
