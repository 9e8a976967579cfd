"""The raw files of a simulated study, and its truth beside the estimates."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RoleConfusion:
    """A row counts the tracks of one true role that were given one role by their distance.

    Files
    -----
    truth_roles.csv

    Columns
    -------
    true_role, assigned_role
        The two roles.
    n_tracks
        The number of tracks.
    """

    true_role: str
    assigned_role: str
    n_tracks: int


@dataclass(frozen=True)
class Recovery:
    """A row sets one true value beside its estimates.

    Files
    -----
    truth_estimates.csv

    Columns
    -------
    role
        The role. It is empty for ρ.
    quantity
        It is `r`, `l`, `b`, `c` or `rho`.
    true
        The value with which the study was simulated.
    estimated
        The estimate, with roles given by distance as in a real study.
    estimated_on_true_roles
        The estimate if every track is given its true role.
    """

    role: str
    quantity: str
    true: float
    estimated: float
    estimated_on_true_roles: float


class SimulatedSample:
    """A row is one simulated ant in one frame, in the `laboratory` [format](formats.md#formats).

    Each row begins with a number that has no heading, as R writes it.

    Files
    -----
    experiments/*/simulated_tracks.csv

    Columns
    -------
    N_ind
        The track's id.
    Frame, Time_sec
        The frame's number, and its time in seconds.
    Xmm, Ymm
        The position, with the tracker's noise.
    Crossings, node
        Two further columns of that format. The first is always 0, and the second is the number of the true
        junction.
    """


@dataclass(frozen=True)
class FoodEvent:
    """A row is one simulated contact with food.

    Files
    -----
    experiments/*/simulated_food_events.csv

    Columns
    -------
    experiment
        The trial's name.
    patch
        The patch's name.
    time_s
        The time of the contact, in seconds on the video's clock.
    collected
        It is 1 if the ant took an item, and otherwise 0.
    """

    experiment: str
    patch: str
    time_s: float
    collected: int


@dataclass(frozen=True)
class TrueRole:
    """A row is one simulated track.

    Files
    -----
    experiments/*/simulated_roles.csv

    Columns
    -------
    experiment
        The trial's name.
    ant
        The track's id.
    true_role
        The role with whose chances the ant really walked.
    """

    experiment: str
    ant: str
    true_role: str
