"""What each of a study's figures shows, for its page and for Snakemake's report."""

from honeywalk.vocabulary import Vocabulary

CAPTIONS = {
    "maze": "The maze, its nest and each experiment's food.",
    "tracks": (
        "Scout and recruit tracks, coloured by time. The circle marks the mean distance from the nest that "
        "separates the two roles."
    ),
    "roles": (
        "Each track's mean distance to the nest, with the threshold between the roles and a fitted mixture "
        "of two log-normal distributions."
    ),
    "turning": (
        "The probability of each kind of move in one time step, with 95% intervals for estimates. Each dot "
        "is one experiment."
    ),
    "forecast": "Each trial's forecast median and 80% range, beside the observed time.",
    "ffpt": (
        "The modelled and observed time of the first capture. As in the paper, the model has only the patch "
        "that was found first."
    ),
    "strategies": "The times of the first and second capture, observed and under each variant.",
    "l2": (
        "The distance L2 between the modelled and observed times of the two captures. Boxes span the "
        "quartiles, and each dot is one experiment."
    ),
    "sensitivity": (
        "How the choices in the analysis change each variant's median L2, and how often the model's mean is "
        "nearer the observed time than its mode."
    ),
    "calibration": (
        "For each trial, the model's probability of a first capture later than the observed one. If the "
        "model is right, these follow the diagonal."
    ),
    "colony_size": (
        "How well three explanations fit the first captures, where N was assumed. Higher is better."
    ),
    "fit": "The tracks compared with the paper's walk, in each check of fit.",
    "walks": (
        "Modelled against observed median travel times, in held-out tracks. Accurate predictions lie on the "
        "diagonal."
    ),
    "preferences": (
        "The fitted walk: the directions that animals prefer, and how long they stay at each junction."
    ),
    "groups": (
        "The groups compared. Each dot is one independent unit, and each bar is a mean. A line joins the "
        "values of a unit that is in both groups."
    ),
    "chance": (
        "The number of moves to the goal, compared with chance. Each dot on the right is the mean "
        "percentile of one independent unit; chance would give 50%."
    ),
    "learning": (
        "The number of moves to the goal as practice grows. The right panel uses the fitted walk to allow "
        "for each trial's start and goal. Bars are 95% intervals."
    ),
    "ants_out": (
        "The number of animals out of the nest in each trial. The first and last food items taken divide a "
        "trial into phases."
    ),
    "items_taken": "The items taken so far, with a line for each trial. A dot marks its last item.",
    "effort": "Each trial's effort: the time out of the nest, summed over all animals.",
    "occupancy": "Where the animals were in each phase, junction by junction.",
    "spreading": "How the study's walkers would spread on an unbounded honeycomb.",
}


def captions_for(one_role: bool, two_patches: bool, in_moves: bool, words: Vocabulary) -> dict[str, str]:
    captions = dict(CAPTIONS)
    if one_role:
        captions["tracks"] = "The tracks, coloured by time."
        captions["roles"] = (
            "Each track's mean distance to the nest, with a fitted mixture of two log-normal distributions."
        )
    if not two_patches:
        captions["ffpt"] = "The time of the first capture, modelled and observed."
        captions["sensitivity"] = (
            "How the choices in the analysis change how often the model's mean is nearer the observed time "
            "than its mode."
        )
    if words.runs:
        captions["roles"] = words.reworded(captions["roles"])
        captions["maze"] = "The maze, with the trials' starts and goals."
        captions["ants_out"] = "The number of animals in the maze in each trial."
        captions["effort"] = "Each trial's effort: the time spent in the maze."
        captions["ffpt"] = "The time of arrival at the goal, modelled and observed."
    if in_moves:
        captions["fit"] += " Visits without times have no waits to check."
    return captions
