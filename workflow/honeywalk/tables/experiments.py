"""The tables of a single experiment."""

from dataclasses import dataclass


class CaptureCurve:
    """A row is one step in the distribution of the colony's first capture on the winning patch.

    The rows go on until survival is under 0.001 and the observed capture is past, for 5,000,000 steps at
    most.

    Files
    -----
    experiments/*/ffpt.csv

    Columns
    -------
    role
        The role of the ants, `scout` or `recruit`.
    time_s
        The time from time zero, in seconds.
    pmf
        The chance that the capture comes at exactly this step.
    survival
        The chance that it has not come by the end of this step.
    """


@dataclass(frozen=True)
class LegTimes:
    """A row gives the time that N ants take for one leg of the paper's strategies.

    Files
    -----
    experiments/*/legs.csv

    Columns
    -------
    role
        The role of the ants, `scout` or `recruit`.
    leg
        It is `nest_to_first`, `first_to_nest`, `nest_to_second`, `first_to_second` or, for any further patch,
        `nest_to_later`.
    start, target
        The patches at its two ends. An empty cell is the nest.
    mode_s, median_s, mean_s
        The most likely, the median and the mean time, in seconds.
    """

    role: str
    leg: str
    start: str
    target: str
    mode_s: float
    median_s: float
    mean_s: float
    note: str


class Visit:
    """A row is one [visit](visits.md) of an animal to a junction.

    Files
    -----
    experiments/*/visits.csv

    Columns
    -------
    ant
        The id of the track.
    time_s, end_s
        When the visit began and ended, in seconds on the video's clock.
    junction
        The junction's name.
    follows
        Whether the animal came from the junction in the row before. It is false at a track's start and after
        a break.
    filled
        Whether the visit was not seen, but filled in between two samples or two scored visits.
    """


@dataclass(frozen=True)
class Outing:
    """A row is one [outing](uncertainty.md#outings-and-departures), which is one animal's stay outside the
    nest.

    Files
    -----
    experiments/*/ants.csv
    batches/*/ants.csv

    Columns
    -------
    experiment
        The trial's name, in the file of a batch of trials only.
    role
        The outing's role, by its mean distance from the nest.
    time_s, end_s
        When the animal was first and last seen, in seconds on the video's clock.
    n_tracks
        The number of tracks that were linked into the outing.
    first_seen_at_nest, last_seen_at_nest
        Whether it began at the nest, and whether it ended there.
    first_step, last_step
        The outing counts towards N from the first of these steps to the last, and never if `first_step` is
        the greater.
    n_nest_passes
        The number of returns to the nest that did not end it.

    Notes
    -----
    A row of a study's departures.csv is read as an outing too. It has no `end_s`, so it searches for ever,
    and it has no steps.
    """

    role: str
    time_s: float
    end_s: float | None = None
    first_step: int | None = None
    last_step: int | None = None
    last_seen_at_nest: bool = False
    n_nest_passes: int = 0

    def counted_elsewhere(self, step_s: float) -> bool:
        """Whether this is a piece of a track that jumped away and back, and so no ant of its own."""
        if self.first_step is None or self.last_step is None or self.end_s is None:
            return False
        return self.first_step > self.last_step and self.end_s - self.time_s >= step_s
