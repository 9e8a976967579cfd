"""Whether a fitted honeycomb is more than chance.

Any short track lies near the corridors of some honeycomb. It then lies about as near to those of another, so
what tells a real maze is the lead of the best honeycomb over the next.
"""

from honeywalk.lattice.fitting import Fit
from honeywalk.lattice.walls import Visits

FEWEST_WALKED = 6
# Curved paths that follow no maze seldom give a lead above the first figure. tests/lattice checks both.
LEAST_LEAD = 0.08
CLEAR_LEAD = 0.2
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


def doubts(fit: Fit) -> list[str]:
    found = []
    if fit.share_of_chance > CLEAR_OF_CHANCE:
        found.append(f"The tracks lie {_far(fit)}. They may be noisy, or the maze or the view not regular.")
    if fit.score - fit.rival_score < CLEAR_LEAD:
        found.append(f"The fit may be chance: {_rival(fit)}.")
    return found


def _far(fit: Fit) -> str:
    return f"{fit.share_of_chance:.0%} as far from the corridors as random points would"


def _rival(fit: Fit) -> str:
    return f"it scores {fit.score:.2f}, and a different one {fit.rival_score:.2f}"
