"""The files and settings that each rule is given. A job reruns when they change, so they are no more than it
uses.
"""

from typing import Any

from honeywalk.pipeline.figures import FIGURES
from honeywalk.pipeline.products import Paths, Products
from honeywalk.report.captions import captions_for
from honeywalk.study.groups import unit_of

MOST_OVERLAYS = 12


class Needs(Products):
    def figure(self, figure: str) -> dict[str, Any]:
        """Its settings, the names of its sources and its caption. `nests` are the trials' starts, with None
        for the study's own.
        """
        settings = self.settings("scout_distance_mm", "time_step_s", "walk") | {"experiments": self.tracked}
        if shown := {"maze": self.experiments, "tracks": self.tracked}.get(figure):
            settings["nests"] = list(dict.fromkeys(self.experiments[name]["nest"] for name in shown))
        caption = captions_for(len(self.roles) == 1, self.has_two_patches, self.clock == "moves")[figure]
        caption += " Simulated data." * self.simulated
        return {"settings": settings, "sources": list(self.files(FIGURES[figure])), "caption": caption}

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
            | {"experiments": list(self.experiments)}
        )

    def explorer_settings(self) -> dict[str, Any]:
        rows = [{key: own[key] for key in ("name", "nest", "n_ants")} for own in self.experiments.values()]
        facts = {"name": self.folder.rsplit("/", 1)[1], "experiments": rows, "tracked": self.tracked}
        return self.settings("title", "time_step_s", "walk", "rho", "assumed_rho", "assumed_ants") | facts

    def turning_inputs(self) -> Paths:
        """Tracks are not read for walkers that are given."""
        return self.files(["roles"] if self.having["estimates"] else [])

    def reading_settings(self) -> dict[str, Any]:
        return self.settings("tracks") | {"mend": self.plan["settings"]["cleaning"]["mend"]}

    def snap_inputs(self, experiment: str) -> Paths:
        stems = [f"{self.folder}/tracks/{key}" for key in self.file_keys[experiment]]
        return {
            "samples": [f"{stem}.arrow" for stem in stems],
            "summaries": [f"{stem}.json" for stem in stems],
        }

    def trial_inputs(self, experiment: str) -> Paths:
        """Visits are read only to time the ants' arrivals."""
        tracked = self.plan["settings"]["captures"] == "tracks"
        return self.files(["events", "ants", *["visits"] * tracked], experiment) | self.walk_in_use()

    def walk_in_use(self) -> Paths:
        return self.files(["fitted_walks"] * (self.plan["settings"]["walk"] == "fitted"))

    @property
    def units(self) -> dict[str, str]:
        return {name: unit_of(name, own["colony"]) for name, own in self.experiments.items()}

    @property
    def colonies(self) -> dict[str, str]:
        """Each experiment's unit of resampling, if any colony is named."""
        return self.units if any(own["colony"] for own in self.experiments.values()) else {}

    def group_settings(self) -> dict[str, Any]:
        units = self.units
        members = {name: [self.experiments[name]["group"], units[name]] for name in self.having["groups"]}
        return self.settings() | {"experiments": self.tracked, "members": members}

    def walk_settings(self) -> dict[str, Any]:
        facts = {
            "experiments": self.tracked,
            "colonies": self.colonies,
            "has_food": bool(self.having["food"]),
        }
        return self.settings("fitted_walk", "seed") | facts

    @property
    def only_arrivals(self) -> bool:
        """Whether every patch takes its time from the tracks, so that no ρ is needed."""
        return (
            self.plan["settings"]["captures"] == "tracks"
            and not self.simulated
            and self.having["food"].keys() == self.having["tracks and food"].keys()
            and all(p["capture_s"] is None for e in self.experiments.values() for p in e["patches"])
        )

    def food_records(self) -> dict[str, dict[str, Any]]:
        """What ρ depends on: each experiment's counts, and its patches where contacts must be merged."""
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
        records = self.food_records()
        merged = [
            f"{self.folder}/experiments/{name}/steps.parquet"
            for name in records
            if "patches" in records[name]
        ]
        return self.files(["maze", "events"] if records else []) | {"steps": merged}
