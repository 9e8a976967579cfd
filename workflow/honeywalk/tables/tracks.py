"""The tracks: their quality, their doubts and their roles."""

from dataclasses import dataclass

from honeywalk.tables.shared import NAN


@dataclass(frozen=True)
class Quality:
    """A row says what became of one experiment's tracks.

    A sample is one animal's position in one frame, and each dropped sample is counted under one
    [reason](formats.md#dropped-samples).

    Files
    -----
    quality.csv

    Columns
    -------
    experiment
        The trial's name.
    n_files
        The number of track files.
    n_read
        The number of samples in them, which is those kept plus those dropped.
    n_no_position
        The samples dropped because they had no position.
    n_low_likelihood
        The samples dropped because the tracker scored them below `min_likelihood`.
    n_duplicate
        The samples dropped because they repeated another row.
    n_other
        The samples that the file's reader dropped for any other reason.
    n_off_maze
        The samples dropped because they lay off the maze.
    n_short_track
        The samples dropped because their track was shorter than `cleaning.min_track_s`.
    n_outside_window
        The samples dropped because they lay before `tracks_from_s` or after `tracks_to_s`.
    n_unmatched
        The samples dropped because they lay on no path [along the corridors](visits.md#following-corridors).
    n_mended
        The samples that `cleaning.mend` removed.
    n_kept
        The samples that were kept.
    n_jumps_cut
        The number of times that cleaning cut a track at a jump.
    n_tracks
        The number of tracks that remain.
    shortest_track_s, median_track_s, longest_track_s
        The durations of the shortest, the median and the longest track, in seconds.
    n_steps
        The number of steps of the walk at which a track has a position.
    n_counted
        The steps that count towards r, l, b and c.
    n_gaps
        The number of gaps, in which a track misses one step or more and then goes on.
    n_moves
        The steps in which an animal changed junction.
    n_skips, skip_share
        The moves to a junction that is not adjacent, and their share of all moves.
    median_to_corridor_mm, p95_to_corridor_mm
        The median and the 95th percentile of the samples' distance from the nearest corridor's centre line,
        in mm.
    chance_to_corridor_mm
        The median of that distance for random points, for comparison.
    n_landmarks
        The number of landmarks in `calibration.csv` for this experiment.
    calibration_residual_mm
        The root mean square distance of those landmarks from where the fitted map puts them, in mm.
    snapping
        How positions became visits: by the `nearest` junction or along the `corridors`. It is `given` for
        scored visits.
    n_visits
        The number of visits to junctions.
    n_filled
        The visits that were not seen, but filled in between two that were.
    n_breaks
        The number of places at which a path could not be joined up.
    reach_mm
        The distance from a junction within which a visit begins, in mm.
    placement
        How badly the tracks [fit the maze](visits.md#is-the-maze-right), compared with shifted and scaled
        copies of them. Over 0.6 draws a warning.

    Notes
    -----
    Only the columns that a report shows are fields.
    """

    experiment: str
    n_read: int
    n_tracks: int
    shortest_track_s: float
    median_track_s: float
    longest_track_s: float
    n_gaps: int
    n_skips: int
    skip_share: float
    median_to_corridor_mm: float
    chance_to_corridor_mm: float
    n_landmarks: int
    calibration_residual_mm: float
    n_no_position: int | None = None
    n_low_likelihood: int | None = None
    n_duplicate: int | None = None
    n_other: int | None = None
    n_off_maze: int | None = None
    n_short_track: int | None = None
    n_outside_window: int | None = None
    n_unmatched: int | None = None
    n_mended: int | None = None
    snapping: str = ""
    n_visits: int | None = None
    n_filled: int | None = None
    n_breaks: int | None = None
    reach_mm: float = NAN
    placement: float = NAN


@dataclass(frozen=True)
class ListedDoubt:
    """A row is one [doubt](doubts.md), which is a suspected fault of tracking.

    Files
    -----
    doubts.csv

    Columns
    -------
    experiment
        The trial's name.
    kind
        The kind of fault, such as `speck` or `jump`.
    ant
        The id of the track. A row without one is about the whole experiment, or stands for all the cases past
        the first 1,000 of its kind.
    start_s, end_s
        When the fault begins and ends, in seconds on the video's clock.
    n_samples
        The number of samples that it touches.
    remedy
        What to do about it.
    sign
        What was seen in the tracks.
    n_cases
        The number of cases that the row stands for.
    mended
        Whether `cleaning.mend` has mended it.

    Notes
    -----
    Only the columns that the explorer shows are fields.
    """

    experiment: str
    kind: str
    ant: str
    start_s: float
    end_s: float
    remedy: str
    sign: str
    n_cases: int
    mended: bool


class TrackRole:
    """A row is one track, with its role and its counts of turns.

    Files
    -----
    roles.csv

    Columns
    -------
    experiment
        The trial's name.
    track
        The track's number within the experiment.
    ant
        Its id in the track file.
    role
        It is `scout` if the mean distance exceeds `scout_distance_mm`, and otherwise `recruit`.
    start_s, end_s
        The times of its first and last sample, in seconds on the video's clock.
    n_samples
        Its number of samples.
    first_x_mm, first_y_mm, last_x_mm, last_y_mm
        Its first and last position, in mm with y pointing up.
    mean_distance_mm
        Its mean straight-line distance from the nest, in mm.
    n_r, n_l, n_b, n_c
        Its counted steps that turned right, turned left, went back and stayed.
    """


@dataclass(frozen=True)
class RoleSplit:
    """The one row says whether the tracks' mean distances from the nest fall into two groups by themselves.

    A mixture of two normal curves is fitted to their logarithms. It never changes a role.

    Files
    -----
    role_split.csv

    Columns
    -------
    scout_distance_mm
        The threshold that gave the roles, in mm.
    n_scouts, n_recruits
        The number of tracks in each role.
    split_mm
        The distance at which the mixture divides the tracks, in mm. It is empty if there are no two clear
        groups, and `note` then says why.
    bic_gain
        How much better two groups fit than one, by the Bayesian information criterion. A split needs 10.
    near_mm, far_mm
        The typical distance of each group, as a geometric mean in mm.
    near_share
        The share of the fitted tracks in the nearer group.
    near_sd_log10, far_sd_log10
        The standard deviation of each group's log₁₀ distance.
    n_fitted
        The number of tracks to which the mixture was fitted.
    n_on_nest
        The tracks left out because their mean distance is under half a corridor.
    """

    scout_distance_mm: float
    n_scouts: int
    n_recruits: int
    split_mm: float
    bic_gain: float
    near_mm: float
    far_mm: float
    near_share: float
    near_sd_log10: float
    far_sd_log10: float
    n_fitted: int
    n_on_nest: int
    note: str
