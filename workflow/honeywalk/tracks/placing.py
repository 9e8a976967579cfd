"""One experiment's samples, screened, cleaned as the settings ask, and placed on the maze."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd

from honeywalk.arrays import FloatArray, IntArray
from honeywalk.errors import InputError, log, warn
from honeywalk.lattice.locator import NARROW, Locator
from honeywalk.study.maze import Maze
from honeywalk.study.types import Calibration, Settings
from honeywalk.tracks import quality
from honeywalk.tracks.cleaning import drop_short_tracks, split_at_jumps
from honeywalk.tracks.doubts import overall
from honeywalk.tracks.doubts.doubt import Doubt
from honeywalk.tracks.doubts.flicker import flicker
from honeywalk.tracks.doubts.picture import picture_doubts
from honeywalk.tracks.doubts.scene import Pace, Scene
from honeywalk.tracks.doubts.screening import Mending, effect_of, screen
from honeywalk.tracks.following import HALF_WIDTH, checked_reach
from honeywalk.tracks.linking import nest_radius_mm
from honeywalk.tracks.misplacement import off_maze_message, placement_of
from honeywalk.tracks.roles import counts_by_role, mean_distances_mm
from honeywalk.tracks.samples import Samples
from honeywalk.tracks.turns import count_turns, countable
from honeywalk.tracks.walked import Walked, by_corridors, by_nearest

OVERLAY_SAMPLES = 20_000
TRIED_SAMPLES = 100_000
LONG_FROM_SAMPLES = 1_000_000


@dataclass(frozen=True)
class Placed:
    """Tracks on the maze, with the samples dropped on the way there, by reason.

    `effects` and `unseen` are those of `Mending`.
    """

    walked: Walked
    shown: pd.DataFrame
    doubts: list[Doubt]
    snapping: str = "given"
    dropped: dict[str, int] = field(default_factory=dict)
    n_cuts: int = 0
    reach_mm: float = np.nan
    placement: float = np.nan
    effects: dict[str, FloatArray] = field(default_factory=dict)
    unseen: FloatArray = field(default_factory=lambda: np.empty((0, 3)))


@dataclass(frozen=True)
class _Snapping:
    """`reach_mm` is NaN for the nearest junction."""

    maze: Maze
    locator: Locator
    settings: Settings
    step_s: float
    hysteresis: float
    reach_mm: float
    steady: bool = False

    def walk(self, samples: Samples) -> Walked:
        if np.isnan(self.reach_mm):
            return by_nearest(samples, self.locator, self.step_s, self.hysteresis, self.steady)
        return by_corridors(samples, self.locator, self.step_s, self.hysteresis, self.reach_mm)

    def count(self, samples: Samples) -> IntArray:
        walked = self.walk(samples)
        counted = countable(self.maze.arena, walked.junction, walked.move, self.settings["turns_at"])
        counts = count_turns(walked.steps.samples.track, walked.move, counted, len(samples.ants))
        kept = walked.samples
        away_mm = mean_distances_mm(kept, self.maze.arena.xy[self.maze.nest])
        return counts_by_role(counts[kept.track[kept.bounds[0]]], away_mm, self.settings["scout_distance_mm"])

    def skips_at(self, samples: Samples, step_s: float) -> float:
        return quality.skip_share(replace(self, step_s=step_s).walk(samples.stretches(TRIED_SAMPLES)).move)


def snapping_for(locator: Locator, settings: Settings) -> str:
    """What `auto` comes to in this maze."""
    if settings["snapping"] != "auto":
        return settings["snapping"]
    return "nearest" if locator.nearest_is_right else "corridors"


def place(
    table: pd.DataFrame,
    maze: Maze,
    locator: Locator,
    settings: Settings,
    calibration: Calibration | None,
    source: str,
) -> Placed:
    progress = log.info if len(table) >= LONG_FROM_SAMPLES else log.debug
    cleaning, kind = settings["cleaning"], snapping_for(locator, settings)
    half_width = HALF_WIDTH if kind == "corridors" else NARROW

    progress("%s: placing %s samples on the maze", source, f"{len(table):,}")
    samples = Samples.from_tracks(table, maze.coordinates, calibration)
    shown = overlay(samples, locator, half_width)
    on_maze = locator.on_maze(samples.x, samples.y, half_width)
    n_off_maze = int((~on_maze).sum())
    xy = shown[["x_mm", "y_mm"]].to_numpy()
    doubts = picture_doubts(samples, xy, maze, locator, nest_radius_mm(maze, settings), calibration)
    if n_off_maze > settings["max_off_maze"] * len(samples):
        shift = " ".join(f"{own.sign} {own.remedy}" for own in doubts if own.kind == "shifted")
        message = off_maze_message(xy, n_off_maze / len(samples), maze, locator, bool(calibration), shift)
        raise InputError(f"{source}: {message}")
    samples, n_cuts = samples.take(on_maze), 0
    if cleaning["max_speed_mm_s"]:
        samples, n_cuts = split_at_jumps(samples, cleaning["max_speed_mm_s"])
    if cleaning["min_track_s"]:
        samples = drop_short_tracks(samples, cleaning["min_track_s"])
    n_cleaned = len(samples)
    placement = placement_of(samples, maze, locator, kind, source, quiet=bool(doubts))

    progress("%s: %s", source, "following the corridors" if kind == "corridors" else "snapping to junctions")
    reach_mm = checked_reach(maze.arena, settings["reach_mm"]) if kind == "corridors" else np.nan
    snapping = _Snapping(maze, locator, settings, settings["time_step_s"], cleaning["hysteresis"], reach_mm)
    if kind == "nearest":
        _warn_of_nearest(locator, settings)
    found = walked = None
    if len(samples) >= LONG_FROM_SAMPLES and not cleaning["mend"]:
        # Unless they are mended, the troubles change nothing, so they are sought beside the snapping.
        with ThreadPoolExecutor(1) as pool:
            walking = pool.submit(snapping.walk, samples)
            found, walked = _screened(samples, snapping, False)[0], walking.result()
    elif len(samples):
        found, snapping = _screened(samples, snapping, cleaning["mend"])
    if found:
        samples = found.scene.samples if cleaning["mend"] else samples
        doubts += [replace(doubt, mended=cleaning["mend"]) for doubt in found.doubts]
        if len(found.scene.samples):
            doubts += overall.too_fast(found.scene) + overall.far_starts(found.scene)
    walked = walked or snapping.walk(samples)
    skips_at = partial(snapping.skips_at, samples)
    if kind == "corridors":
        quality.warn_of_broken_paths(source, walked, maze.arena)
        skips_at = partial(quality.skips_among, walked.visits)
    doubts += overall.skips(walked.move, snapping.step_s, samples.interval_s, skips_at)
    dropped = {
        "off_maze": n_off_maze,
        "short_track": len(table) - n_off_maze - n_cleaned,
        "mended": n_cleaned - len(samples),
        "unmatched": len(walked.unmatched),
    }
    placed = Placed(walked, shown, doubts, kind, dropped, n_cuts, reach_mm, placement)
    if found and cleaning["mend"]:
        placed = replace(placed, n_cuts=n_cuts + found.n_cuts, unseen=found.unseen)
    return replace(placed, effects=found.effects) if found else placed


def _screened(samples: Samples, snapping: _Snapping, mend: bool) -> tuple[Mending, _Snapping]:
    """The troubles are always looked for; only `mend` lets their mending reach the result."""
    maze, locator, step_s = snapping.maze, snapping.locator, snapping.step_s
    pace, radius_mm = Pace.of(samples, locator, step_s), nest_radius_mm(maze, snapping.settings)
    found = screen(Scene(samples, locator, pace, maze.nest, radius_mm, step_s), snapping.count)
    sound = found.scene.samples
    # Following the corridors has a margin of its own.
    if np.isnan(snapping.reach_mm) and len(sound):
        doubts, margin = flicker(found.scene, snapping.hysteresis)
        if doubts:
            steadied = replace(snapping, hysteresis=margin, steady=True)
            found.doubts += doubts
            found.effects["flicker"] = effect_of(
                sound, sound, sound.bounds[0], snapping.count, steadied.count
            )
            return found, steadied if mend else snapping
    return found, snapping


def _warn_of_nearest(locator: Locator, settings: Settings) -> None:
    if not locator.nearest_is_right:
        warn(
            "snapping is nearest, but in this maze the nearest junction can lie behind a wall. Remove that "
            "setting, to follow the corridors."
        )
    elif settings["reach_mm"]:
        warn("reach_mm is not used, since tracks snap to the nearest junction. Set snapping: corridors.")


def overlay(samples: Samples, locator: Locator, half_width: float) -> pd.DataFrame:
    shown = samples.thinned(OVERLAY_SAMPLES)
    on_maze = locator.on_maze(shown.x, shown.y, half_width)
    return pd.DataFrame({"x_mm": shown.x, "y_mm": shown.y, "on_maze": on_maze})
