"""Takes one experiment's tracks from a reader's table to steps, visits, turn counts and their quality.

`process_experiment` joins an experiment's files, and `process_tracks` is the rest of the stage. Positions go
through `clean_and_snap`, which calls snapping.py; the turns are then counted by turns.py.
"""

from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError, collected_warnings, log, warn
from honeywalk.lattice.arena import Arena
from honeywalk.lattice.locator import NARROW, RASTER_FROM_POINTS, Locator
from honeywalk.names import COUNTS
from honeywalk.study.maze import Maze
from honeywalk.study.time_zero import counts_from_first_ant
from honeywalk.study.types import Calibration, Experiment, Settings
from honeywalk.tracks.cleaning import drop_short_tracks, split_at_jumps, within_window
from honeywalk.tracks.display import no_replay, path_lines, replay_samples
from honeywalk.tracks.formats._base import DROP_REASONS
from honeywalk.tracks.formats.visits import junctions_of
from honeywalk.tracks.linking import cut_into_stretches, link_outings, nest_radius_mm
from honeywalk.tracks.matching.visits import HALF_WIDTH, Reach, checked_reach
from honeywalk.tracks.qc import quality
from honeywalk.tracks.qc.arm_entries import find_shallow_entries
from honeywalk.tracks.qc.bumps import Bumps, find_bumps
from honeywalk.tracks.qc.context import Context, Motion
from honeywalk.tracks.qc.doubt import Doubt
from honeywalk.tracks.qc.picture import picture_doubts
from honeywalk.tracks.qc.placement import chance_distance_mm, off_maze_message, placement_of
from honeywalk.tracks.qc.screening import MendedTracks, effect_of, find_flicker, screen
from honeywalk.tracks.qc.summary import FALSE_ANIMALS, Screening
from honeywalk.tracks.qc.video_parts import whole_video
from honeywalk.tracks.roles import counts_by_role, describe_tracks, mean_distances_mm
from honeywalk.tracks.samples import Samples
from honeywalk.tracks.scored import complete_visits
from honeywalk.tracks.snapping import SnappedTracks, snap_along_corridors, snap_scored_visits, snap_to_nearest
from honeywalk.tracks.trial_table import TrialTable
from honeywalk.tracks.turns import MOVES, count_turns, countable

# The most samples used to measure distances to the corridors, to draw, and to try a shorter time step.
DISTANCE_SAMPLES, OVERLAY_SAMPLES, TRIED_SAMPLES = 50_000, 20_000, 100_000
# A quick check measures distances on fewer.
QUICK_SAMPLES = 300
# From this many samples on, progress is logged and screening runs in a second thread.
LONG_FROM_SAMPLES = 1_000_000


@dataclass(frozen=True)
class ProcessedTracks:
    """Everything that one experiment's tracks give.

    `steps` has a row for each track and step, `tracks` for each track, and `visits` for each visit.
    `stretches` are the parts of the tracks during which an animal was out. `overlay` is a thinned set of
    samples for the quality figure, and `replay` holds the samples that the explorer plays.
    """

    steps: pd.DataFrame
    tracks: pd.DataFrame
    overlay: pd.DataFrame
    measures: dict[str, Any]
    visits: pd.DataFrame
    snapped: SnappedTracks
    stretches: pd.DataFrame
    screening: Screening
    replay: pd.DataFrame
    maze: Maze
    settings: Settings

    @cached_property
    def path(self) -> pd.DataFrame:
        """The lines drawn over the overlay."""
        return path_lines(self.snapped, self.maze.arena)

    @cached_property
    def outings(self) -> pd.DataFrame:
        """Who was out and when, as in ants.csv. Linking many tracks is slow, so it waits until asked."""
        return link_outings(self.stretches, self.maze, self.settings)


def process_experiment(
    experiment: Experiment, sources: list[TrialTable], maze: Maze, settings: Settings, thorough: bool = True
) -> tuple[ProcessedTracks, dict[str, Any]]:
    """An experiment's tracks, and the content of its quality.json. `sources` is emptied, to free memory."""
    with collected_warnings() as warnings:
        files, tables = map(list, zip(*(source.of(experiment.name) for source in sources), strict=True))
        shared = sources[0].shared
        sources.clear()
        video = whole_video(files, tables, maze, settings, experiment)
        tables.clear()
        done = process_tracks(
            video.table,
            maze,
            settings,
            video.files,
            experiment.calibration,
            experiment,
            video.doubts,
            thorough,
        )
        if shared and experiment.n_ants == 1 and experiment.patches and len(done.visits):
            _warn_of_other_start(experiment, done)
    quality = {"measures": done.measures, "files": video.files, "warnings": warnings}
    return done, {"experiment": experiment.name, **quality, "screening": asdict(done.screening)}


def _warn_of_other_start(experiment: Experiment, done: ProcessedTracks) -> None:
    """A lone animal's search is predicted from its trial's start and time zero, so it must begin there."""
    maze, time_s = done.maze, done.visits["time_s"].to_numpy()
    first = done.visits["junction"].to_numpy()[time_s.argmin()]
    # A tracker may well find the animal only in the first corridor.
    if maze.hops_from_nest[first] > (0 if done.measures["snapping"] == "given" else 1):
        warn(
            f"experiment {experiment.name!r}: the path begins at junction {maze.arena.names[first]!r}, but "
            f"the search is predicted from {maze.arena.names[maze.nest]!r}. Give the true start in the "
            "column nest of experiments.csv, or add the missing start of the path."
        )
    late_s = time_s.min() - experiment.start_s
    if late_s > max(np.ptp(time_s), done.settings["time_step_s"]) and not counts_from_first_ant(
        done.settings
    ):
        warn(
            f"experiment {experiment.name!r}: the path begins {late_s:g} s after time zero, which counts as "
            "time spent searching. If the trials share a clock, give each its start_s in experiments.csv."
        )


def process_tracks(
    table: pd.DataFrame,
    maze: Maze,
    settings: Settings,
    files: list[dict[str, Any]],
    calibration: Calibration | None = None,
    experiment: Experiment | None = None,
    doubts: Sequence[Doubt] = (),
    thorough: bool = True,
) -> ProcessedTracks:
    """Snaps one experiment's tracks to junctions, counts their turns and measures their quality.

    `files` are the readers' summaries of the files behind `table`, each with its `path`. `experiment` gives
    the window of the video and the trial's start, and `doubts` are those already raised about the files.
    Unless `thorough`, it leaves out the search for a better placement, the effects of mending and the replay.
    """
    source = f"{files[0]['path']}{f' and {len(files) - 1} more' if len(files) > 1 else ''}"
    if "experiment" in files[0]:
        source += f", experiment {files[0]['experiment']!r}"
    step_s, n_given = settings["time_step_s"], len(table)
    if experiment:
        table, maze = within_window(table, experiment, source), maze.of_trial(experiment)
    arena = maze.arena
    plain, chance_mm = _located(arena)
    locator = Locator(arena, len(table)) if len(table) >= RASTER_FROM_POINTS else plain
    if "site" in table:
        timed = all(file["timed"] for file in files)
        listed = complete_visits(table, junctions_of(table, arena, files), arena, timed, source)
        snapped = snap_scored_visits(listed, arena, step_s, timed, source)
        skips = quality.skip_doubts(snapped.move, step_s, 0, partial(quality.skips_among, snapped.visits))
        result = SnappingResult(
            snapped,
            overlay_samples(snapped.samples, locator, HALF_WIDTH),
            skips if timed else [],
            dropped={"other": -listed.n_restored},
            n_added=int(listed.filled.sum()),
        )
        quality.warn_of_unjoined_visits(source, snapped, arena)
    else:
        if not calibration:
            quality.warn_of_units(files, maze.coordinates.mm_per_unit)
        result = clean_and_snap(table, maze, locator, settings, calibration, source, thorough)
    snapped, steps = result.snapped, result.snapped.steps
    samples, track, move = snapped.samples, steps.samples.track, snapped.move

    counted = countable(arena, snapped.junction, move, settings["turns_at"])
    tracks = describe_tracks(samples, arena.xy[maze.nest])
    described = tracks["track"].to_numpy()
    counts = count_turns(track, move, counted, len(samples.ants))[described]
    tracks = pd.concat([tracks, pd.DataFrame(counts, columns=COUNTS)], axis=1)
    if result.snapping == "given":
        # A scored visit stands for all the time that it lasts.
        away_mm = np.hypot(*(arena.xy - arena.xy[maze.nest]).T)[snapped.junction]
        n_steps, summed_mm = (np.bincount(track, x, len(samples.ants))[described] for x in (None, away_mm))
        tracks["mean_distance_mm"] = np.where(
            n_steps, summed_mm / np.maximum(n_steps, 1), tracks["mean_distance_mm"]
        )
    distance_mm = locator.corridor_distance(
        samples.thinned(DISTANCE_SAMPLES if thorough else QUICK_SAMPLES).xy
    )
    dropped = result.dropped | {"outside_window": n_given - len(table)}
    measures = {
        **quality.sample_counts(files, dropped, len(samples) - result.n_added),
        "n_jumps_cut": result.n_cuts,
        **quality.walk_measures(tracks, move),
        **quality.corridor_measures(distance_mm, chance_mm),
        "n_landmarks": calibration.n_landmarks if calibration else 0,
        "calibration_residual_mm": calibration.residual_mm if calibration else np.nan,
        "snapping": result.snapping,
        "n_visits": len(snapped.visits),
        "n_filled": int(snapped.visits.filled.sum()),
        "n_breaks": len(snapped.breaks),
        "reach_mm": result.reach_mm,
        "placement": result.placement,
    }
    if result.snapping != "given":
        quality.warn_of_missing_steps(source, measures, step_s)
    # The pieces of a track that was cut at a jump can each have a sample in one step, but they are one ant.
    repeated = np.zeros(len(track), dtype=bool)
    if result.n_cuts:
        repeated[1:] = (np.diff(samples.ants.codes[track]) == 0) & (np.diff(steps.step) == 0)
    columns = {
        "track": track,
        "ant": samples.ants[track],
        "step": steps.step,
        "x_mm": steps.samples.x,
        "y_mm": steps.samples.y,
        "junction": snapped.junction,
        "move": pd.Categorical.from_codes(move, MOVES, validate=False),
        "counted": counted,
        "repeated": repeated,
    }
    visits = snapped.visits.table(samples.ants)
    scored = result.snapping == "given"
    stretches = cut_into_stretches(
        tracks, samples, steps, snapped.junction, repeated, result.unseen, maze, settings, scored
    )
    screening = _screening(result, tracks, maze, settings, files, doubts)
    replay = (
        replay_samples(table, screening.doubts, maze.coordinates, calibration) if thorough else no_replay()
    )
    table = pd.DataFrame(columns, copy=False)
    return ProcessedTracks(
        table, tracks, result.overlay, measures, visits, snapped, stretches, screening, replay, maze, settings
    )


@lru_cache(64)
def _located(arena: Arena) -> tuple[Locator, float]:
    """An arena's locator and its chance distance to a corridor, which all its trials share."""
    locator = Locator(arena)
    return locator, chance_distance_mm(locator)


@dataclass(frozen=True)
class SnappingResult:
    """Snapped tracks, with a record of the screening and cleaning that came before.

    `dropped` counts the samples left out, by reason. `effects` and `unseen` are those of `MendedTracks`.
    `n_added` counts the samples that stand for junctions filled in between scored visits.
    """

    snapped: SnappedTracks
    overlay: pd.DataFrame
    doubts: list[Doubt]
    snapping: str = "given"
    dropped: dict[str, int] = field(default_factory=dict)
    n_cuts: int = 0
    reach_mm: float = np.nan
    placement: float = np.nan
    effects: dict[str, FloatArray] = field(default_factory=dict)
    unseen: FloatArray = field(default_factory=lambda: np.empty((0, 3)))
    n_added: int = 0


@dataclass(frozen=True)
class _Snapper:
    """One way of snapping, with its settings. `reach` is None when snapping to the nearest junction."""

    maze: Maze
    locator: Locator
    settings: Settings
    step_s: float
    hysteresis: float
    reach: Reach | None
    steady: bool = False

    @property
    def reach_mm(self) -> float:
        return self.reach.mm if self.reach else np.nan

    def snap(self, samples: Samples) -> SnappedTracks:
        if self.reach is None:
            return snap_to_nearest(samples, self.locator, self.step_s, self.hysteresis, self.steady)
        return snap_along_corridors(samples, self.locator, self.step_s, self.hysteresis, self.reach)

    def count(self, samples: Samples) -> IntArray:
        """The counts of r, l, b, c that these samples give, with a row for each role."""
        snapped = self.snap(samples)
        counted = countable(self.maze.arena, snapped.junction, snapped.move, self.settings["turns_at"])
        counts = count_turns(snapped.steps.samples.track, snapped.move, counted, len(samples.ants))
        kept = snapped.samples
        away_mm = mean_distances_mm(kept, self.maze.arena.xy[self.maze.nest])
        return counts_by_role(counts[kept.track[kept.bounds[0]]], away_mm, self.settings["scout_distance_mm"])

    def skips_at(self, samples: Samples, step_s: float) -> float:
        """The share of moves that would skip a junction at another time step."""
        return quality.skip_share(replace(self, step_s=step_s).snap(samples.stretches(TRIED_SAMPLES)).move)


def snapping_for(locator: Locator, settings: Settings) -> str:
    """The kind of snapping to use, with the setting `auto` resolved for this maze."""
    if settings["snapping"] != "auto":
        return settings["snapping"]
    return "nearest" if locator.nearest_is_right and not settings.get("arm_entry_mm") else "corridors"


def clean_and_snap(
    table: pd.DataFrame,
    maze: Maze,
    locator: Locator,
    settings: Settings,
    calibration: Calibration | None,
    source: str,
    thorough: bool = True,
) -> SnappingResult:
    """Converts positions to mm, drops those off the maze, cleans and screens the rest, and snaps them."""
    progress = log.info if len(table) >= LONG_FROM_SAMPLES else log.debug
    cleaning, kind = settings["cleaning"], snapping_for(locator, settings)
    half_width = HALF_WIDTH if kind == "corridors" else NARROW

    progress("%s: placing %s samples on the maze", source, f"{len(table):,}")
    samples = Samples.from_tracks(table, maze.coordinates, calibration)
    sought = thorough or cleaning["mend"]
    bumps = find_bumps(samples, locator) if sought else Bumps(np.empty(0), np.zeros(1, complex))
    doubts = bumps.doubts(samples, maze.coordinates, cleaning["mend"])
    # After a bump the tracks are placed twice: as they are used, and as the other choice of `mend` has them.
    other = bumps.undone(samples) if bumps else None
    if other and cleaning["mend"]:
        samples, other = other, samples
    bumped = bool(bumps) and not cleaning["mend"]
    overlay = overlay_samples(samples, locator, half_width)
    xy = overlay[["x_mm", "y_mm"]].to_numpy()
    judged, judged_xy = (other, other.thinned(OVERLAY_SAMPLES).xy) if other and bumped else (samples, xy)
    samples, n_off_maze, n_cuts = _cleaned(samples, locator, half_width, cleaning)
    refused = n_off_maze > settings["max_off_maze"] * len(table)
    if thorough or refused:
        doubts += picture_doubts(
            judged, judged_xy, maze, locator, nest_radius_mm(maze, settings), calibration
        )
    del judged
    unmended = [doubt for doubt in doubts if not doubt.mended]
    if refused:
        shift = " ".join(f"{d.sign} {d.remedy}" for d in unmended if d.kind in ("bumped", "shifted"))
        message = off_maze_message(xy, n_off_maze / len(table), maze, locator, bool(calibration), shift)
        raise InputError(f"{source}: {message}")
    n_cleaned = len(samples)
    placement = (
        placement_of(samples, maze, locator, kind, source, quiet=bool(unmended)) if thorough else np.nan
    )

    progress("%s: %s", source, "following the corridors" if kind == "corridors" else "snapping to junctions")
    reach: Reach | None = checked_reach(maze.arena, settings["reach_mm"], settings.get("arm_entry_mm"))
    if kind == "nearest":
        reach = None
        _warn_of_nearest(locator, settings)
    snapper = _Snapper(maze, locator, settings, settings["time_step_s"], cleaning["hysteresis"], reach)
    found = snapped = None
    screened, effects = samples, {}
    if other:
        other = _cleaned(other, locator, half_width, cleaning)[0]
        # The other checks would take the signs of a bump for faults of their own.
        before, screened = (samples, other) if bumped else (other, samples)
        if len(before) and thorough:
            effects["bumped"] = effect_of(before, screened, before.bounds[0], snapper.count, snapper.count)
    if len(samples) >= LONG_FROM_SAMPLES and not cleaning["mend"]:
        # Without mending, screening does not change the samples, so it can run alongside the snapping.
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(snapper.snap, samples)
            found, snapped = _screen(screened, snapper, False, thorough)[0], running.result()
    elif len(screened):
        found, snapper = _screen(screened, snapper, cleaning["mend"], thorough)
    if found:
        samples = found.context.samples if cleaning["mend"] else samples
        doubts += [replace(doubt, mended=cleaning["mend"]) for doubt in found.doubts]
        if len(found.context.samples):
            doubts += quality.frame_rate_doubts(found.context) + quality.nest_radius_doubts(found.context)
            doubts += _shallow_entries(found.context, snapper, effects if thorough else None)
    snapped = snapped or snapper.snap(samples)
    skips_at = partial(snapper.skips_at, samples)
    if kind == "corridors":
        if not bumped:
            quality.warn_of_broken_paths(source, snapped, maze.arena)
        skips_at = partial(quality.skips_among, snapped.visits)
    doubts += quality.skip_doubts(snapped.move, snapper.step_s, samples.interval_s, skips_at)
    dropped = {
        "off_maze": n_off_maze,
        "short_track": len(table) - n_off_maze - n_cleaned,
        "mended": n_cleaned - len(samples),
        "unmatched": len(snapped.unmatched),
    }
    result = SnappingResult(snapped, overlay, doubts, kind, dropped, n_cuts, snapper.reach_mm, placement)
    if found and cleaning["mend"]:
        result = replace(result, n_cuts=n_cuts + found.n_cuts, unseen=found.unseen)
    return replace(result, effects=effects | found.effects) if found else result


def _cleaned(
    samples: Samples, locator: Locator, half_width: float, cleaning: Settings
) -> tuple[Samples, int, int]:
    """The samples that lie on the maze and pass `cleaning`, with the numbers off the maze and of cuts."""
    on_maze = locator.on_maze(samples.x, samples.y, half_width)
    samples, n_cuts = samples.take(on_maze), 0
    if cleaning["max_speed_mm_s"]:
        samples, n_cuts = split_at_jumps(samples, cleaning["max_speed_mm_s"])
    if cleaning["min_track_s"]:
        samples = drop_short_tracks(samples, cleaning["min_track_s"])
    return samples, int((~on_maze).sum()), n_cuts


def _shallow_entries(
    context: Context, snapper: _Snapper, effects: dict[str, FloatArray] | None
) -> list[Doubt]:
    """Raises a doubt about entries to arms that are not counted, and adds their effect to any `effects`."""
    if snapper.settings.get("arm_entry_mm"):
        return []
    doubts, entry_mm = find_shallow_entries(context, snapper.reach_mm)
    if doubts and effects is not None:
        reach = replace(snapper.reach or checked_reach(snapper.maze.arena, None), arm_entry_mm=entry_mm)
        samples, recount = context.samples, replace(snapper, reach=reach).count
        effects["shallow"] = effect_of(samples, samples, samples.bounds[0], snapper.count, recount)
    return doubts


def _screen(samples: Samples, snapper: _Snapper, mend: bool, measured: bool) -> tuple[MendedTracks, _Snapper]:
    """Screens the samples for tracking errors. With `mend`, the snapper returned also removes flicker."""
    maze, locator, step_s = snapper.maze, snapper.locator, snapper.step_s
    motion, radius_mm = Motion.of(samples, locator, step_s), nest_radius_mm(maze, snapper.settings)
    found = screen(
        Context(samples, locator, motion, maze.nest, radius_mm, step_s), snapper.count if measured else None
    )
    sound = found.context.samples
    # Following the corridors removes flicker already, by a margin of its own.
    if snapper.reach is None and len(sound):
        doubts, margin = find_flicker(found.context, snapper.hysteresis)
        if doubts:
            steady_snapper = replace(snapper, hysteresis=margin, steady=True)
            found.doubts += doubts
            found.effects["flicker"] = effect_of(
                sound, sound, sound.bounds[0], snapper.count, steady_snapper.count
            )
            return found, steady_snapper if mend else snapper
    return found, snapper


def _warn_of_nearest(locator: Locator, settings: Settings) -> None:
    if not locator.nearest_is_right:
        warn(
            "snapping is nearest, but in this maze the nearest junction can lie behind a wall. Remove that "
            "setting, to follow the corridors."
        )
    elif settings.get("arm_entry_mm"):
        warn("arm_entry_mm is not used, since snapping is nearest. Remove that setting.")
    elif settings["reach_mm"]:
        warn("reach_mm is not used, since tracks snap to the nearest junction. Set snapping: corridors.")


def overlay_samples(samples: Samples, locator: Locator, half_width: float) -> pd.DataFrame:
    """An even selection of the samples for the quality figure, each marked as on or off the maze."""
    overlay = samples.thinned(OVERLAY_SAMPLES)
    on_maze = locator.on_maze(overlay.x, overlay.y, half_width)
    return pd.DataFrame({"x_mm": overlay.x, "y_mm": overlay.y, "on_maze": on_maze})


def _screening(
    result: SnappingResult,
    tracks: pd.DataFrame,
    maze: Maze,
    settings: Settings,
    files: list[dict[str, Any]],
    known: Sequence[Doubt],
) -> Screening:
    """Gathers the experiment's doubts, with the counts needed to say how much each matters."""
    samples, dropped = result.snapped.samples, Counter(result.dropped)
    for file in files:
        dropped.update(file["dropped"])
    doubts = [*known, *result.doubts]
    # False detections do not count as dropped data.
    dropped["mended"] -= sum(
        doubt.n_samples for doubt in doubts if doubt.mended and doubt.kind in FALSE_ANIMALS
    )
    for fields in (doubt for file in files for doubt in file.get("doubts", [])):
        doubts.append(Doubt(**{key: value for key, value in fields.items() if key != "warning"}))
    if result.snapping == "given" or not len(samples):
        return Screening(doubts + quality.dropped_data_doubts(dropped, len(samples), 0, DROP_REASONS))
    n_frames = ((tracks["end_s"] - tracks["start_s"]) / samples.interval_s + 1).sum()
    n_unseen = max(round(n_frames) - len(samples), 0)
    doubts += quality.dropped_data_doubts(dropped, len(samples), n_unseen, DROP_REASONS)
    last_s, (nest_x, nest_y) = float(tracks["end_s"].max()), maze.arena.xy[maze.nest]
    latest = tracks[tracks["end_s"] >= last_s - 2 * max(settings["time_step_s"], samples.interval_s)]
    from_nest_mm = np.hypot(latest["last_x_mm"] - nest_x, latest["last_y_mm"] - nest_y)
    out = from_nest_mm > nest_radius_mm(maze, settings)
    counts = counts_by_role(
        tracks[COUNTS].to_numpy(), tracks["mean_distance_mm"], settings["scout_distance_mm"]
    )
    effects = {kind: effect.tolist() for kind, effect in result.effects.items()}
    return Screening(doubts, counts.tolist(), effects, last_s, int(out.sum()))
