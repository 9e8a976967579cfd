"""The plan of the next experiment, from the optional target `design`."""


class FoodMap:
    """A row says when food on one hexagon would be found.

    Files
    -----
    design/map.csv

    Columns
    -------
    role
        The role of the ants, `scout` or `recruit`.
    hexagon
        The hexagon's number.
    x, y
        Its centre in the study's coordinates, as `patches.csv` takes it.
    mode_s, median_s
        The most likely and the median time of the first capture, in seconds.
    p_found
        The chance of a capture within the trial.
    duration_s
        The length of the planned trial, in seconds.
    """


class Power:
    """A row says how often a study of some size would tell the paper's two strategies apart.

    Files
    -----
    design/power.csv

    Columns
    -------
    true_strategy
        The strategy under which the trials were simulated.
    method
        How a study picks a strategy: by the `wilcoxon` test on L2, or by the `likelihood`.
    n_trials
        The number of trials in a study.
    power
        The share of simulated studies that pick the true strategy.
    p_wrong
        The share that pick the other one.
    duration_s
        The length of the planned trial, in seconds.
    """


class TrialsNeeded:
    """A row gives the size of study that one method needs.

    Files
    -----
    design/trials_needed.csv

    Columns
    -------
    true_strategy
        The strategy under which the trials were simulated.
    method
        How a study picks a strategy: by the `wilcoxon` test on L2, or by the `likelihood`.
    n_trials
        The fewest trials, among the numbers tried, that give 80% power. It is empty if none does.
    duration_s
        The length of the planned trial, in seconds.
    """
