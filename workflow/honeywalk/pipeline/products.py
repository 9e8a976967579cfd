"""Which result files a study has, and what each rule is given of its files and settings.

A job reruns when what it is given changes, so it is given no more than it uses.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from honeywalk.names import EXPLORATION, FITTED, PAPER, roles_of, study_walks
from honeywalk.report.captions import captions_for
from honeywalk.study.groups import compared, unit_of
from honeywalk.vocabulary import Vocabulary

Paths = dict[str, str | list[str]]

# A study's files, by what it must have for them to exist. A file is known by its name without the suffix.
# There is one with {walk} in its name for each of the study's walks that is fitted to visits.
STUDY_FILES = {
    "any": "maze.json turning.csv turning_draws.csv turning_by_threshold.csv turning_by_experiment.csv "
    "doubts.csv warnings.json",
    "tracks": "roles.parquet role_split.csv quality.csv fit.csv fit_points.csv walks.csv "
    "walk_modes.csv visit_modes.csv view_edge.csv "
    "walk_passages.csv walk_preferences.csv {walk}_walks.json walk_draws.json best_walk.json occupancy.csv",
    "tracks and food": "turning_by_phase.csv",
    "both": "first_capture_{walk}.csv race_{walk}.json",
    "counts": "counts.json",
    "ants": "ants_out.csv",
    "ants and food": "items_taken.csv effort.csv",
    "departures": "streams.json expected_ants.csv",
    "estimates": "spreading.csv",
    "food": "rho.csv first_capture.csv strategies.csv l2.csv wilcoxon.csv sensitivity.csv "
    "sensitivity_time_zero.csv sensitivity_threshold.csv mode_or_mean.csv likelihood.csv "
    "likelihood_by_experiment.csv colonies.csv calibration.csv n_fit.csv n_explanations.csv "
    "n_profiles.csv n_mode_or_mean.csv forecasts.csv forecasts_by_found.csv forecast_curves.json "
    "second_capture.csv",
    "runs": "trial_moves.csv trial_tests.csv arrival_shares.csv learning.csv",
    "groups": "groups.csv group_units.csv",
    "truth": "truth_roles.csv truth_estimates.csv",
}
EXPERIMENT_FILES = {
    "tracks": {
        "steps": "steps.parquet",
        "tracks": "tracks.parquet",
        "visits": "visits.parquet",
        "visit_tables": "visits.csv",
        "stretches": "stretches.parquet",
        "ants": "ants.csv",
        "paths": "path.parquet",
        "overlays": "overlay.parquet",
        "replays": "replay.parquet",
        "qualities": "quality.json",
        "quality_pictures": "quality.png",
    },
    "food": {
        "trials": "trial.json",
        "curves": "ffpt.csv",
        "curve_pictures": "ffpt.png",
        "legs": "legs.csv",
        "first_rows": "first_capture.csv",
        "sweeps": "sweeps.csv",
        "scores": "likelihood.csv",
        "colony_rows": "colonies.csv",
        "races": "race.json",
    },
    "cut": {f"exploration_{name}": f"exploration_{name}.parquet" for name in ("steps", "tracks", "visits")},
    "truth": {"events": "simulated_food_events.csv", "true_roles": "simulated_roles.csv"},
}
# Under `per_experiment: false`, a batch's folder holds these for all its experiments.
BATCH_FILES = {"ants.csv", "quality.json", "trial.json", "replay.parquet"} | {
    f"{part}{name}.parquet" for part in ("", "exploration_") for name in ("steps", "tracks", "visits")
}
# A job's imports cost as much as a hundred short trials. Beyond the most batches, each grows instead.
BATCH_SIZE, MOST_BATCHES = 250, 24
# Such a study makes these only when they are asked for. They are the paper's analysis with a fixed N and
# the course of each trial, which cost far more for each trial than all the rest.
ON_REQUEST = """
turning_by_experiment turning_by_phase occupancy ants_out items_taken effort first_capture strategies l2
wilcoxon sensitivity sensitivity_time_zero sensitivity_threshold mode_or_mean likelihood
likelihood_by_experiment colonies calibration n_fit n_explanations n_profiles n_mode_or_mean
first_capture_{walk} race_{walk}
"""
# What each figure is drawn from. A study has the figure if it has the first of these.
FIGURES = {
    "maze": ("maze", "trials"),
    "tracks": ("steps", "maze", "roles"),
    "roles": ("role_split", "roles"),
    "turning": ("turning", "turning_by_experiment"),
    "forecast": ("forecasts", "trials", "rho"),
    "ffpt": ("curves", "legs", "trials", "rho"),
    "strategies": ("strategies", "trials", "rho"),
    "l2": ("strategies", "trials", "rho"),
    "sensitivity": (
        "sensitivity",
        "sensitivity_time_zero",
        "sensitivity_threshold",
        "mode_or_mean",
        "trials",
        "rho",
    ),
    "calibration": ("colonies", "calibration", "trials", "rho"),
    "colony_size": ("n_explanations", "n_fit", "n_profiles", "trials", "rho"),
    "fit": ("fit", "fit_points"),
    "walks": ("walks", "walk_passages"),
    "preferences": ("walk_preferences", "walks", "maze"),
    "groups": ("groups", "group_units"),
    "chance": ("arrival_shares", "trial_moves"),
    "learning": ("learning",),
    "ants_out": ("ants_out", "trials"),
    "items_taken": ("items_taken", "trials"),
    "effort": ("effort", "trials"),
    "occupancy": ("occupancy", "maze", "trials"),
}
MOST_OVERLAYS = 12
# Why a study or an experiment does not have a file.
WITHOUT = {
    "tracks": "has no tracks. Name them in experiments.csv.",
    "food": "has no food. List it in patches.csv.",
    "counts": "has no counts of ants. Name them in study.yaml, as activity or reference_activity.",
    "departures": "has no tracks, departures or counts of ants. Name some in experiments.csv or study.yaml.",
    "ants": "has no tracks and no counts of its own ants. Name them in experiments.csv or as activity.",
    "cut": "is not cut at a capture. That needs tracks, food and estimate_from: exploration.",
    "runs": "does not follow one animal to a goal in each trial. That needs tracks, patches.csv, an n_ants "
    "of 1 throughout, and scout_distance_mm: 0.",
    "truth": "is not simulated, so it has no known truth.",
}


def study_file_names(need: str, walks: Iterable[str] = (FITTED,)) -> list[str]:
    return [file.format(walk=kind) for kind in walks for file in STUDY_FILES[need].split()]


def _stated(row: Mapping[str, Any], keys: str = "") -> dict[str, Any]:
    """A row's values, or those of `keys`, but for the empty ones, which would swell thousands of rows."""
    return {key: row[key] for key in keys.split() or row if row[key] not in (None, [])}


class Products:
    """`plan` is one study's entry in the project's plan, and `folder` where its results go."""

    def __init__(self, folder: str, plan: dict[str, Any]) -> None:
        self.folder, self.plan, self.experiments = folder, plan, plan["experiments"]
        self.report, self.summary = f"{folder}/report.html", f"{folder}/summary.json"
        self.simulated = plan["settings"]["simulation"]["enabled"]
        self.clock = plan["settings"].get("clock", "seconds")
        self.roles = list(roles_of(plan["settings"]))
        self.track_files = dict(plan["files"])
        self.file_keys = {
            name: [plan["file_keys"][f] for f in e["track_files"]] for name, e in self.experiments.items()
        }
        for name, key in plan["simulated_keys"].items():
            self.file_keys[name] = [key]
            self.track_files[key] = {"path": f"{folder}/experiments/{name}/simulated_tracks.csv"}
        tracked = {name: None for name, keys in self.file_keys.items() if keys}
        baited = {name: None for name, experiment in self.experiments.items() if experiment["patches"]}
        departing = any(experiment["departures"] for experiment in self.experiments.values())
        groups = compared(row["group"] for row in self.experiments.values())
        grouped = {name: None for name, row in self.experiments.items() if row["group"] in groups}
        watched = self.experiments if "activity" in plan.get("count_files", {}) else tracked
        explores = plan["settings"].get("estimate_from") == EXPLORATION
        alone = len(self.roles) == 1 and all(row["n_ants"] == 1 for row in self.experiments.values())
        # The experiments that have each thing, in order.
        self.having: dict[str, dict[str, Any]] = {
            "any": self.experiments,
            "tracks": tracked,
            "food": baited,
            "counts": self.experiments if plan.get("count_files") else {},
            "departures": self.experiments if tracked or departing or plan.get("count_files") else {},
            "tracks and food": {name: None for name in tracked if name in baited},
            "cut": {name: None for name in tracked if name in baited and explores},
            "runs": {name: None for name in tracked if name in baited and alone},
            "ants": watched,
            "ants and food": {name: None for name in watched if name in baited and self.clock != "moves"},
            "both": tracked if baited else {},
            "estimates": tracked if set(self.roles) - set(plan["settings"]["walkers"]) else {},
            "groups": grouped if tracked or baited else {},
            "truth": tracked if self.simulated else {},
        }
        self.tracked = list(tracked)
        self.has_two_patches = any(len(experiment["patches"]) > 1 for experiment in self.experiments.values())
        # The paper's walk is estimated from counts of steps instead, and is in turning.csv.
        self.saved_walks = [kind for kind in study_walks(plan["settings"]) if kind != PAPER]
        self.study_files = {
            file.split(".")[0]: f"{folder}/{file}"
            for need in STUDY_FILES
            for file in study_file_names(need, self.saved_walks)
            if self.having[need]
        }
        self.shares_tracks = "file" in plan["settings"]["tracks"]
        reasons = plan["settings"].get("set_aside", {})
        self.set_aside = {name: reason for reason, names in reasons.items() for name in names}
        self.batches: dict[str, list[str]] = {}
        if plan["settings"].get("per_experiment") is False:
            self._work_in_batches()

    def _work_in_batches(self) -> None:
        names = list(self.experiments)
        size = max(BATCH_SIZE, math.ceil(len(names) / MOST_BATCHES))
        self.batches = {str(i // size + 1): names[i : i + size] for i in range(0, len(names), size)}
        unmade = {name.format(walk=kind) for name in ON_REQUEST.split() for kind in self.saved_walks}
        # Where every N is given, no forecast needs to know how ants leave the nest.
        if all(row["n_ants"] for row in self.experiments.values()):
            unmade |= {"streams", "expected_ants"}
        self.study_files = {name: path for name, path in self.study_files.items() if name not in unmade}

    def each(self, need: str, file: str) -> list[str]:
        """Gives the files that hold this of every experiment that has `need`: the batches', or their own."""
        having = self.having[need]
        if self.batches and file in BATCH_FILES:
            batches = (
                batch for batch, names in self.batches.items() if any(name in having for name in names)
            )
            return [f"{self.folder}/batches/{batch}/{file}" for batch in batches]
        return [f"{self.folder}/experiments/{name}/{file}" for name in having]

    def batch(self, batch: str) -> dict[str, Any]:
        """Gives a batch's rows, and the fingerprints and size of the track files that it reads itself."""
        names = self.batches[batch]
        # A row's line is left out, so that a row added above it reruns nothing.
        rows = [_stated(self.experiments[name] | {"place": None}) for name in names]
        files = [
            self.track_files[key]
            for key in dict.fromkeys(key for name in names for key in self.file_keys[name])
        ]
        size_mb = sum(file["size_mb"] for file in files) // (len(self.batches) if self.shares_tracks else 1)
        return {
            "experiments": rows,
            "fingerprints": [file["fingerprint"] for file in files],
            "size_mb": size_mb,
        }

    def batch_inputs(self) -> Paths:
        """A table of all trials is read once, by `ingest`."""
        inputs = self.files(["maze"])
        for key in self.track_files if self.shares_tracks else ():
            inputs |= {
                "samples": f"{self.folder}/tracks/{key}.arrow",
                "summary": f"{self.folder}/tracks/{key}.json",
            }
        return inputs

    def settings(self, *keys: str) -> dict[str, Any]:
        chosen = {key: value for key, value in self.plan["settings"].items() if key in keys}
        data = "simulated" if self.simulated else "observed"
        return chosen | {"data": data, "clock": self.clock, "roles": self.roles}

    def files(self, names: Iterable[str], experiment: str | None = None) -> Paths:
        """Gives the paths of those of `names` that the study has.

        An experiment's file is a list over the experiments, unless one is named. A study that is worked in
        batches has only the batches' files.
        """
        found: Paths = {name: self.study_files[name] for name in names if name in self.study_files}
        for need, files in EXPERIMENT_FILES.items():
            for name in filter(files.__contains__, names):
                if experiment is None and self.having[need]:
                    if not self.batches or files[name] in BATCH_FILES:
                        found[name] = self.each(need, files[name])
                elif experiment in self.having[need]:
                    found[name] = f"{self.folder}/experiments/{experiment}/{files[name]}"
        if "steps" in found and experiment is None:
            found["steps"] = self.walked("steps.parquet")  # They are drawn by role.
        return found

    def walked(self, file: str) -> list[str]:
        """Gives every experiment's steps, tracks or visits as far as walkers and roles are to see them."""
        if self.batches:
            return self.each("tracks", f"exploration_{file}")
        return [
            f"{self.folder}/experiments/{name}/{'exploration_' if name in self.having['cut'] else ''}{file}"
            for name in self.tracked
        ]

    def figures(self, suffix: str) -> dict[str, str]:
        """Gives the figures that have something to show. The others can still be asked for by name."""
        idle = []
        if len(self.roles) == 1:
            idle.append("roles")
        if self.clock == "moves":
            idle.append("ants_out")
        if not any(row["practice"] for row in self.experiments.values()):
            idle.append("learning")
        if not self.has_two_patches:
            idle += ["strategies", "l2"]
        untracked = self.having["food"].keys() - self.tracked
        if all(self.experiments[name]["n_ants"] for name in untracked):
            idle.append("colony_size")
        names = [name for name, sources in FIGURES.items() if self.files(sources[:1]) and name not in idle]
        names += ["spreading"] if self.having["estimates"] else []
        return {name: f"{self.folder}/figures/{name}.{suffix}" for name in names}

    def by_default(self) -> list[str]:
        by_experiment = self.files(["curve_pictures", "quality_pictures", "visit_tables"]).values()
        figures = [*self.figures("png").values(), *self.figures("pdf").values()]
        return [
            self.report,
            self.summary,
            f"{self.folder}/explore.html",
            *self.study_files.values(),
            *figures,
            *(path for paths in by_experiment for path in paths),
        ]

    def figure_stage(self, figure: str) -> str | None:
        """Names the job that draws a figure, or gives None if the study cannot have it.

        Figures of the tracks have their own job, so that they do not wait for the captures.
        """
        if not self.files(FIGURES[figure][:1]):
            return None
        if figure not in self.figures("png"):
            return f"only {figure}"
        return (
            "tracks"
            if self.tracked
            and not self.files({"trials", "groups", "arrival_shares", "learning"} & {*FIGURES[figure]})
            else "captures"
        )

    def doubted(self) -> dict[str, Any]:
        """Gives what the list of doubts needs besides its files."""
        experiments = []
        for name in self.tracked:
            row = self.experiments[name]
            # Only a listed capture can be later than the tracks.
            patches = [patch for patch in row["patches"] if patch["capture_s"] is not None]
            experiments.append(
                _stated(row | {"patches": patches}, "name patches start_s duration_s tracks_to_s")
            )
        return self.settings("time_step_s") | {"experiments": experiments, "warnings": self.plan["warnings"]}

    def figure(self, figure: str) -> dict[str, Any]:
        """Gives a figure's settings, the names of its sources and its caption.

        `nests` are the trials' starts, with None for the study's own nest.
        """
        settings = self.settings("scout_distance_mm", "time_step_s", "walk", "unit") | {
            "experiments": self.tracked
        }
        settings |= self.vocabulary()
        if figure == "forecast":
            settings |= self.settings("time_zero")
        if shown := {"maze": self.experiments, "tracks": self.tracked, "occupancy": self.tracked}.get(figure):
            settings["nests"] = list(dict.fromkeys(self.experiments[name]["nest"] for name in shown))
        words = Vocabulary.of(settings)
        caption = captions_for(len(self.roles) == 1, self.has_two_patches, self.clock == "moves", words)[
            figure
        ]
        if self.simulated:
            caption += " Simulated data."
        return {"settings": settings, "sources": list(self.files(FIGURES[figure])), "caption": caption}

    def vocabulary(self) -> dict[str, Any]:
        """Gives the settings that choose the words of the figures and the report."""
        return self.settings("unit", "animals") | {"runs": bool(self.having["runs"])}

    def report_inputs(self) -> Paths:
        tables = self.files(
            [
                *self.study_files.keys() - {"roles", "walk_draws"},
                "trials",
                "qualities",
                "quality_pictures",
                "races",
                "sweeps",
            ]
        )
        if "quality_pictures" in tables:
            tables["quality_pictures"] = tables["quality_pictures"][:MOST_OVERLAYS]
        tables["explorer"] = f"{self.folder}/explore.html"  # The page links to it.
        return dict(sorted(tables.items())) | {
            f"{name}_figure": path for name, path in self.figures("png").items()
        }

    def report_settings(self) -> dict[str, Any]:
        facts = {"name": self.folder.rsplit("/", 1)[1], "names_colonies": bool(self.colonies)}
        return (
            self.settings(*self.plan["settings"].keys() - {"design"})
            | facts
            | self.vocabulary()
            | {"experiments": list(self.experiments)}
        )

    def explorer_settings(self) -> dict[str, Any]:
        rows = [
            {key: row[key] for key in ("name", "nest", "n_ants")} | _stated(row, "layout practice")
            for row in self.experiments.values()
        ]
        facts = {"name": self.folder.rsplit("/", 1)[1], "experiments": rows, "tracked": self.tracked}
        return (
            self.settings("title", "time_step_s", "walk", "rho", "assumed_rho", "assumed_ants")
            | facts
            | self.vocabulary()
        )

    def forecast_settings(self) -> dict[str, Any]:
        keys = "name nest start_s duration_s tracks_from_s tracks_to_s departures first_count_s"
        rows = [_stated(row, keys) for row in self.experiments.values()]
        return self.settings("time_step_s", "time_zero", "seed", "walk") | {"rows": rows}

    def reading_settings(self) -> dict[str, Any]:
        return self.settings("tracks") | {"mend": self.plan["settings"]["cleaning"]["mend"]}

    def count_sources(self) -> dict[str, Any]:
        """Gives the files of counts by their fingerprints, and what sets each trial's time zero and end."""
        files, keys = self.plan["count_files"], ["name", "start_s", "duration_s"]
        rows, timed_by_tracks = self.experiments if "activity" in files else {}, []
        if self.plan["settings"]["time_zero"] == "first_ant":
            keys += ["departures", "first_count_s"]
            timed_by_tracks = [name for name in self.tracked if name in rows and not rows[name]["departures"]]
        experiments = [{key: row[key] for key in keys} for row in rows.values()]
        return {"files": files, "experiments": experiments, "timed_by_tracks": timed_by_tracks}

    def count_inputs(self) -> list[str]:
        """Tracks are read only where they may show the first ant of a counted trial."""
        names = self.count_sources()["timed_by_tracks"]
        if self.batches and names:
            return self.each("tracks", "ants.csv")
        return [f"{self.folder}/experiments/{name}/ants.csv" for name in names]

    @property
    def units(self) -> dict[str, str]:
        word = self.plan["settings"].get("unit", "colony")
        return {name: unit_of(name, row["colony"], word) for name, row in self.experiments.items()}

    @property
    def colonies(self) -> dict[str, str]:
        """Maps each experiment to its unit of resampling, if any colony is named."""
        return self.units if any(row["colony"] for row in self.experiments.values()) else {}

    def group_settings(self) -> dict[str, Any]:
        units = self.units
        members = {name: [self.experiments[name]["group"], units[name]] for name in self.having["groups"]}
        layouts = {name: column for name, column in self.trial_columns().items() if name == "layout"}
        facts = {"experiments": self.tracked, "members": members, "runs": bool(self.having["runs"])}
        return self.settings() | facts | {"layouts": layouts}

    def answer_settings(self) -> dict[str, Any]:
        groups = {name: self.experiments[name]["group"] for name in self.having["groups"]}
        return self.settings() | {"experiments": self.tracked, "groups": groups}

    def phase_settings(self) -> dict[str, Any]:
        keys = "name patches nest start_s duration_s tracks_from_s tracks_to_s departures first_count_s"
        rows = [{key: row[key] for key in keys.split()} for row in self.experiments.values()]
        facts = {"experiments": rows, "tracked": self.tracked, "colonies": self.colonies}
        return self.settings("time_step_s", "time_zero", "scout_distance_mm", "walkers", "seed") | facts

    def walk_settings(self) -> dict[str, Any]:
        facts = {
            "experiments": self.tracked,
            "colonies": self.colonies,
            "trial_columns": self.trial_columns(),
            "has_food": bool(self.having["food"]),
            "holds_out_trials": bool(self.having["food"]) and self.plan["settings"]["captures"] == "tracks",
        }
        if facts["holds_out_trials"]:
            facts["groups"] = {name: self.experiments[name]["group"] for name in self.having["groups"]}
        # Choosing between the two walks that every study has does not fit them again.
        return self.settings("fitted_walk", "seed") | {"walk": self.saved_walks[0]} | facts

    def trial_columns(self) -> dict[str, list[Any]]:
        """Gives each tracked trial's goal, practice and layout, where the study has them.

        The goal is all the junctions of the trial's food.
        """
        rows = [self.experiments[name] for name in self.tracked]
        goals = [[junction for patch in row["patches"] for junction in patch["junctions"]] for row in rows]
        columns: dict[str, list[Any]] = {"goal": goals} if any(goals) else {}
        if any(row["practice"] for row in rows):
            columns["practice"] = [row["practice"] or math.nan for row in rows]
        if any(row["layout"] for row in rows):
            columns["layout"] = [row["layout"] for row in rows]
        return columns

    @property
    def only_arrivals(self) -> bool:
        """True if every patch takes its time from the tracks, so that no ρ is needed."""
        return (
            self.plan["settings"]["captures"] == "tracks"
            and not self.simulated
            and self.having["food"].keys() == self.having["tracks and food"].keys()
            and all(p["capture_s"] is None for e in self.experiments.values() for p in e["patches"])
        )

    def food_records(self) -> dict[str, dict[str, Any]]:
        """Gives what ρ depends on: each experiment's counts, and its patches if contacts must be merged."""
        records = {}
        for name in self.having["food"] if self.plan["settings"]["rho"] is None else ():
            patches = self.experiments[name]["patches"]
            records[name] = {
                key: sum(patch[key] for patch in patches) for key in ("n_collected", "n_interactions")
            }
            if name in self.having["tracks"] and any(
                event["ant"] for patch in patches for event in patch["events"]
            ):
                records[name]["patches"] = patches
        return records

    def rho_inputs(self) -> Paths:
        """A ρ that is given needs no file. Steps are read only where contacts must be merged."""
        records = self.food_records()
        merged = [
            f"{self.folder}/experiments/{name}/steps.parquet"
            for name in records
            if "patches" in records[name]
        ]
        return self.files(["maze", "events"] if records else []) | {"steps": merged}


def figure_jobs(studies: Mapping[str, Products]) -> dict[tuple[str, ...], list[str]]:
    """Maps each set of figures that one job draws to the studies that have that set."""
    jobs = defaultdict(list)
    for study, products in studies.items():
        stages = defaultdict(list)
        for figure in FIGURES:
            stages[products.figure_stage(figure)].append(figure)
        for stage, figures in stages.items():
            if stage:
                jobs[tuple(figures)].append(study)
    return jobs
