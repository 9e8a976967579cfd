"""The tables of results/theory, which need no data. Their times are in steps."""


class Spreading:
    """A row says how far one walker has spread on a honeycomb without walls.

    Files
    -----
    theory/spreading.csv
    theory/spreading_simulated.csv

    Columns
    -------
    walker
        A published role, or a limit: `diffusive` turns every way alike, `directed` never goes back, and
        `circular` always turns right. A limit that is named after a role keeps its speed.
    time
        The time, in steps.
    msd, msd_mm2
        The mean squared displacement in the paper's cells², and in mm² for corridors of 50 mm.
    distinct_sites
        The mean number of different junctions visited.
    n_runs
        In a simulated table, the number of runs.
    msd_se, msd_mm2_se, distinct_sites_se
        In the simulated table, the standard error of each mean.
    """


class Propagator:
    """A row gives the chance that a walker stands on one site.

    Files
    -----
    theory/propagator.csv

    Columns
    -------
    lattice
        Whether the honeycomb is `unbounded` or `periodic`.
    walker
        The published role.
    time
        The time, in steps.
    n1, n2, site
        The cell, counted from the starting one, and whether this is its `p` or its `n` site.
    x_mm, y_mm
        The site's position from the start, in mm.
    probability
        The chance.
    """


class SplittingTotal:
    """A row says which of two targets a mixed colony reaches first.

    Files
    -----
    theory/square_splitting.csv
    theory/square_splitting_simulated.csv
    theory/honeycomb_splitting.csv
    theory/honeycomb_splitting_simulated.csv

    Columns
    -------
    n_persistent
        On the square lattice, the number of persistent walkers among eight. The rest are diffusive.
    n_scouts
        On the honeycomb, the number of scouts among ten. The rest are recruits.
    p_near, p_far, p_tie
        The chance that the near target is reached first, that the far one is, and that both are in the same
        step.
    p_near_shared, p_far_shared
        In the exact tables, the first two chances with the ties shared equally.
    mode, mean
        The most likely and the mean time at which either is reached. The simulated tables have no mode.
    n_runs
        In a simulated table, the number of runs.
    mean_se
        In the simulated tables, the standard error of the mean.
    assumed_b, assumed_c
        On the square lattice, the persistent walkers' chances of going back and of staying, which the paper
        does not give.
    """


class SplittingCurve:
    """A row gives the chances that such a colony's search ends at one step.

    Files
    -----
    theory/square_splitting_curves.csv
    theory/square_splitting_curves_simulated.csv
    theory/honeycomb_splitting_curves.csv
    theory/honeycomb_splitting_curves_simulated.csv

    Columns
    -------
    n_persistent
        On the square lattice, the number of persistent walkers among eight. The rest are diffusive.
    n_scouts
        On the honeycomb, the number of scouts among ten. The rest are recruits.
    time
        The time, in steps.
    near, far, tie
        The chance that it ends on the near target, on the far one, and on both.
    pmf
        The sum of those three.
    n_runs
        In a simulated table, the number of runs.
    bin_steps
        In the simulated tables, the number of steps around `time` over which the chances are averaged.
    assumed_b, assumed_c
        On the square lattice, the persistent walkers' chances of going back and of staying, which the paper
        does not give.
    """


class SquareMean:
    """A row gives a colony's mean time to reach one target on the square lattice.

    Files
    -----
    theory/square_mean.csv
    theory/square_mean_simulated.csv
    theory/square_lengths.csv

    Columns
    -------
    persistence_length
        The persistent walkers' mean number of steps between changes of direction.
    n_persistent
        The number of persistent walkers. Diffusive ones make up a colony of eight, except in
        `square_lengths.csv`, which has none.
    mean
        The mean time.
    n_runs
        In a simulated table, the number of runs.
    mean_se
        In the simulated table, the standard error of the mean.
    assumed_b, assumed_c
        On the square lattice, the persistent walkers' chances of going back and of staying, which the paper
        does not give.
    """


class Persistence:
    """A row of the first table gives the time to capture for one chance of going back.

    A row of the second sets the published chance beside the best one.

    Files
    -----
    theory/persistence.csv
    theory/best_persistence.csv

    Columns
    -------
    role
        The published role.
    site, corridors
        The site of the food in the paper's arena, and its distance from the nest in corridors.
    n_ants
        The number of ants.
    b, c
        The chances per step of going back and of staying.
    mode, mean
        The most likely and the mean time with those chances.
    best_b, best_mean
        In the second table, the b with the least mean time, and that time.
    best_b_for_mode, best_mode
        In the second table, the b with the earliest mode among those tried, and that mode.
    """


class Resetting:
    """A row of the first table gives the time to capture for one chance of being put back on the nest.

    A row of the second gives the best chance.

    Files
    -----
    theory/resetting.csv
    theory/best_resetting.csv

    Columns
    -------
    role
        The published role.
    site, corridors
        The site of the food in the paper's arena, and its distance from the nest in corridors.
    n_ants
        The number of ants.
    reset
        In the first table, the chance per step of being put back.
    mean
        The mean time with that chance or, in the second table, with none.
    best_reset, best_mean
        In the second table, the chance with the least mean time, and that time.
    """


class SimulationTest:
    """A row [tests one simulation](theory.md#simulations) against the exact result.

    Files
    -----
    theory/simulation_tests.csv
    theory/tests/*.csv

    Columns
    -------
    figure, case, quantity
        The table, the walker or colony in it, and what is compared.
    n_runs
        The number of simulated runs.
    test
        It is `chi_square` or `z`.
    statistic, df
        The test's statistic, and the degrees of freedom of a χ².
    n_points
        The number of cells or of times that were compared.
    p
        The p value.
    p_bonferroni, agrees
        In `simulation_tests.csv` alone, p times the number of tests, and whether that exceeds 0.01.
    """
