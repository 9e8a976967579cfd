"""Which result files a study has, and where they go."""

from collections.abc import Iterable
from typing import Any

from honeywalk.names import roles_of
from honeywalk.pipeline.figures import FIGURES
from honeywalk.study.groups import compared

Paths = dict[str, str | list[str]]

# A study's files, by what it must have for them to exist. A file is known by its name without the suffix.
STUDY_FILES = {
    "any": "maze.json turning.csv turning_draws.csv turning_by_threshold.csv turning_by_experiment.csv "
    "doubts.csv warnings.json",
    "tracks": "roles.parquet role_split.csv quality.csv fit.csv fit_points.csv walks.csv "
    "walk_passages.csv walk_preferences.csv fitted_walks.json walk_draws.json",
    "both": "first_capture_fitted.csv race_fitted.json",
    "estimates": "spreading.csv",
    "food": "rho.csv first_capture.csv strategies.csv l2.csv wilcoxon.csv sensitivity.csv "
    "sensitivity_time_zero.csv sensitivity_threshold.csv mode_or_mean.csv likelihood.csv "
    "likelihood_by_experiment.csv colonies.csv calibration.csv n_fit.csv n_explanations.csv "
    "n_profiles.csv n_mode_or_mean.csv",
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
    "truth": {"events": "simulated_food_events.csv", "true_roles": "simulated_roles.csv"},
}


class Products:
    """`plan` is one study's entry in the project's plan, and `folder` where its results go."""

    def __init__(self, folder: str, plan: dict[str, Any]) -> None:
        self.folder, self.plan, self.experiments = folder, plan, plan["experiments"]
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
        groups = compared(own["group"] for own in self.experiments.values())
        grouped = {name: None for name, own in self.experiments.items() if own["group"] in groups}
        # The experiments that have each thing, in order.
        self.having: dict[str, dict[str, Any]] = {
            "any": self.experiments,
            "tracks": tracked,
            "food": baited,
            "tracks and food": {name: None for name in tracked if name in baited},
            "both": tracked if baited else {},
            "estimates": tracked if set(self.roles) - set(plan["settings"]["walkers"]) else {},
            "groups": grouped if tracked or baited else {},
            "truth": tracked if self.simulated else {},
        }
        self.tracked = list(tracked)
        self.has_two_patches = any(len(experiment["patches"]) > 1 for experiment in self.experiments.values())
        self.study_files = {
            file.split(".")[0]: f"{folder}/{file}"
            for need, files in STUDY_FILES.items()
            for file in files.split()
            if self.having[need]
        }

    def settings(self, *keys: str) -> dict[str, Any]:
        chosen = {key: value for key, value in self.plan["settings"].items() if key in keys}
        data = "simulated" if self.simulated else "observed"
        return chosen | {"data": data, "clock": self.clock, "roles": self.roles}

    def files(self, names: Iterable[str], experiment: str | None = None) -> Paths:
        """Those of `names` that exist. An experiment's file is a list over experiments, unless one is
        named.
        """
        found: Paths = {name: self.study_files[name] for name in names if name in self.study_files}
        for need, files in EXPERIMENT_FILES.items():
            for name in filter(files.__contains__, names):
                if experiment is None and self.having[need]:
                    found[name] = [f"{self.folder}/experiments/{e}/{files[name]}" for e in self.having[need]]
                elif experiment in self.having[need]:
                    found[name] = f"{self.folder}/experiments/{experiment}/{files[name]}"
        return found

    def figures(self, suffix: str) -> dict[str, str]:
        """Those that have something to show. The others can still be asked for by name."""
        idle = ["roles"] * (len(self.roles) == 1) + ["strategies", "l2"] * (not self.has_two_patches)
        untracked = self.having["food"].keys() - self.tracked
        idle += ["colony_size"] * all(self.experiments[name]["n_ants"] for name in untracked)
        names = [name for name, sources in FIGURES.items() if self.files(sources[:1]) and name not in idle]
        names += ["spreading"] if self.having["estimates"] else []
        return {name: f"{self.folder}/figures/{name}.{suffix}" for name in names}

    def by_default(self) -> list[str]:
        by_experiment = self.files(["curve_pictures", "quality_pictures", "visit_tables"]).values()
        figures = [*self.figures("png").values(), *self.figures("pdf").values()]
        return [
            f"{self.folder}/report.html",
            f"{self.folder}/explore.html",
            *self.study_files.values(),
            *figures,
            *(path for paths in by_experiment for path in paths),
        ]

    def figure_stage(self, figure: str) -> str | None:
        """Figures of the tracks do not wait for the captures. None for a figure that the study cannot
        have.
        """
        if not self.files(FIGURES[figure][:1]):
            return None
        if figure not in self.figures("png"):
            return f"only {figure}"
        return (
            "tracks"
            if self.tracked and not self.files({"trials", "groups"} & {*FIGURES[figure]})
            else "captures"
        )

    def doubted(self) -> dict[str, Any]:
        """What the list of doubts needs besides its files."""
        keys = ("name", "patches", "start_s", "duration_s", "tracks_to_s")
        experiments = [{key: self.experiments[name][key] for key in keys} for name in self.tracked]
        return self.settings("time_step_s") | {"experiments": experiments, "warnings": self.plan["warnings"]}
