"""A trial with the walk and the colony that its forecasts rest on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from honeywalk.forecast.study_streams import StudyStreams
from honeywalk.model.colony import Colony, ListedColony
from honeywalk.model.forecast_walk import ForecastWalk, ForecastWalks
from honeywalk.model.searches import Search
from honeywalk.model.trial import Trial
from honeywalk.names import FIXED_COLONIES
from honeywalk.tables import Outing


@dataclass(frozen=True)
class Case:
    """`source` is a key of FORECAST_COLONIES. `recruits` leave once food is found, and `rises` says that
    the trials behind a stream showed them to.
    """

    trial: Trial
    walk: ForecastWalk
    source: str
    colony: Colony
    recruits: Colony | None = None
    rises: bool = False

    @cached_property
    def search(self) -> Search:
        return self.walk.model.first_search(self.trial)

    @property
    def is_fixed(self) -> bool:
        return self.source in FIXED_COLONIES

    def why_withheld(self, rank: int) -> str:
        """Why the first capture, or the second, gets no forecast. It is empty if it gets one."""
        if not self.walk.out_of_view(self.trial, self.trial.patches[rank:]):
            return self.why_withheld(0) if rank else ""
        beyond = "the food lies beyond the edge of the view"
        if self.walk.depends_on_place:
            return f"{beyond}, and the walk depends on where the animal is, which is unknown out there"
        if not self.is_fixed and self.source != "departures":
            return (
                f"{beyond}, where the tracks cannot show how long animals go on searching (give n_ants in "
                "experiments.csv to forecast for that many)"
            )
        return ""

    def colony_in(self, role: str) -> Colony:
        """Only the paper's colony has a role to choose. The ants of any other have their own."""
        return ListedColony.fixed(role, self.trial.n_ants) if self.is_fixed else self.colony


def case_of(
    trial: Trial,
    walk: ForecastWalk,
    streams: StudyStreams,
    listed: Sequence[Outing],
    tracked: Sequence[Outing],
) -> Case:
    """The colony is the first that exists of: one given, other trials', the trial's own, the assumed N."""
    model = walk.model
    only_role, fixed = (
        model.roles[0] if len(model.roles) == 1 else "",
        ListedColony.fixed("scout", trial.n_ants),
    )
    if listed:
        return Case(
            trial, walk, "departures", ListedColony.of_outings(listed, trial, model.step_s, only_role)
        )
    if trial.n_source == "given":
        return Case(trial, walk, "given_n", fixed)
    stream = streams.stream_of(trial.name)
    if stream and not (tracked and stream.source == "own_counts"):
        return Case(trial, walk, stream.source, *stream.colonies(model.step_s), stream.rises)
    own = ListedColony.of_outings(tracked, trial, model.step_s, only_role).ending_at_random(streams.endings)
    return (
        Case(trial, walk, "own_departures", own) if own.searchers else Case(trial, walk, "assumed_n", fixed)
    )


def cases_of(
    trials: Sequence[Trial],
    walks: ForecastWalks,
    streams: StudyStreams,
    listed: Mapping[str, Sequence[Outing]],
    tracked: Mapping[str, Sequence[Outing]],
) -> list[Case]:
    """A case for each trial that has a walk. `listed` and `tracked` hold the trials' departures."""
    return [
        case_of(trial, walk, streams, listed.get(trial.name, []), tracked.get(trial.name, []))
        for trial in trials
        if (walk := walks.for_trial(trial))
    ]
