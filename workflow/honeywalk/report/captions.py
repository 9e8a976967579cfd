"""What each of a study's figures shows, for its page and for Snakemake's report."""

from honeywalk.vocabulary import Vocabulary

CAPTIONS = {
    "maze": "The maze, its nest and each experiment's food.",
    "tracks": "Scout and recruit tracks, coloured by time. The circle is the threshold on mean distance.",
    "roles": "Each track's mean distance to the nest, with the threshold and a mixture of two log-normals.",
    "turning": "The chance per step of each move. Estimates have 95% intervals, and dots are experiments.",
    "forecast": "Each trial's forecast, and what was seen.",
    "ffpt": (
        "The time of the colony's capture of the winning patch alone, as in the paper: modelled and observed."
    ),
    "strategies": "The times of the first and second capture, observed and under each variant.",
    "l2": "The distance between modelled and observed (t₁, t₂). Boxes span quartiles; dots are experiments.",
    "sensitivity": "The variants' median L2, and mode against mean, as each choice in the analysis varies.",
    "calibration": "The chance of a later first capture than was seen. A sound model follows the diagonal.",
    "colony_size": (
        "How well three explanations fit the first captures, where N was assumed. Higher is better."
    ),
    "fit": "What the tracks show in each check of fit, against the paper's walk.",
    "walks": (
        "Median passage times, modelled against observed in held-out tracks. A true walk lies on the "
        "diagonal."
    ),
    "preferences": "The fitted walk: the ways that animals prefer, and how long they stay at each junction.",
    "groups": "The groups compared. Each dot is one unit, a line joins one unit's two, and a bar is a mean.",
    "chance": (
        "The moves to the goal against chance. Each dot on the right is the mean place of one unit, and 50% "
        "is chance."
    ),
    "learning": (
        "The moves to the goal against practice. On the right, the fitted walk allows for starts and goals. "
        "Bars are 95% intervals."
    ),
    "ants_out": "The number out of the nest in each trial. The first and last item taken split its phases.",
    "items_taken": "The items taken so far, with a line for each trial. A dot marks its last item.",
    "effort": "Each trial's effort: the time out of the nest, summed over all animals.",
    "occupancy": "Where the animals were in each phase, junction by junction.",
    "spreading": "How the study's walkers would spread on an unbounded honeycomb.",
}


def captions_for(one_role: bool, two_patches: bool, in_moves: bool, words: Vocabulary) -> dict[str, str]:
    captions = dict(CAPTIONS)
    if one_role:
        captions["tracks"] = "The tracks, coloured by time."
        captions["roles"] = "Each track's mean distance to the nest, with a mixture of two log-normals."
        captions["ffpt"] = (
            "The time of the capture of the winning patch alone, as in the paper: modelled and observed."
        )
    if not two_patches:
        captions["ffpt"] = "The time of the first capture, modelled and observed."
        captions["sensitivity"] = "Mode against mean, as each choice in the analysis varies."
    if words.runs:
        captions["maze"] = "The maze, with the trials' starts and goals."
        captions["ants_out"] = "The number of animals in the maze in each trial."
        captions["effort"] = "Each trial's effort: the time spent in the maze."
        captions["ffpt"] = "The time of arrival at the goal, modelled and observed."
    if in_moves:
        captions["fit"] += " Visits without times have no waits to check."
    return captions
