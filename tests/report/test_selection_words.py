"""What a report says of the edge of the view, and of roles by distance."""

from forecasted import forecast
from honeywalk.assessment.study import Assessment
from honeywalk.model.troubles import Troubles
from honeywalk.plots import forecast as forecast_figure
from honeywalk.report.claims import claim_rows
from honeywalk.report.opening import trust, when
from honeywalk.report.selection import fitted_roles, paper_caveats
from tabled import clauses, numbers, sources

EDGE = [{"junction": "a", "n_visits": 30, "n_ends": 20}, {"junction": "b", "n_visits": 10, "n_ends": 7}]


def walks(**n_visits):
    row = {"terms": "plain", "chosen": True, "passage_factor": 1.1, "passage_bias": 1, "reach_corridors": 6}
    return [row | {"role": role, "n_visits": n} for role, n in n_visits.items()]


def test_the_edge_is_a_warning_and_the_claim_says_how_far_it_holds(tmp_path):
    results = sources(tmp_path, view_edge=EDGE, walks=walks(all=2000))
    (warning,) = Troubles.read(results.paths, {"experiments": [], "warnings": []}).lines
    assert numbers(warning) == [27, 2, 40]
    assert warning in trust(Assessment(results))[1]
    (claim,) = (row for row in claim_rows(Assessment(results)) if row.id == "fitted_walk")
    assert "up to 6 corridors" in claim.reason


def test_a_withheld_forecast_opens_with_its_reason_and_is_drawn(tmp_path):
    empty = dict.fromkeys(["q10_s", "median_s", "q90_s", "log_likelihood", "p_later", "p_uniform"])
    results = sources(
        tmp_path, forecasts=[forecast(**empty, extrapolated=True, note="the food is out of view")]
    )
    assert when(Assessment(results))[0] == "No time is forecast: the food is out of view."
    forecast_figure.draw(results, [path := tmp_path / "forecast.png"])
    assert path.stat().st_size


def test_the_report_says_whose_tracks_a_role_has(tmp_path):
    def said(**n_visits):
        return list(fitted_roles(sources(tmp_path, walks=walks(**n_visits))))

    assert clauses(said(scout=600, recruit=400, all=1000), "two kinds of walker.")
    assert clauses(said(scout=1000, recruit=1000, all=1000), "both get the walk of all")
    assert not said(scout=1000, recruit=0, all=1000)


def test_the_papers_estimates_get_the_caveats_that_apply(tmp_path):
    def n_caveats(sources_of_roles, edge):
        chances = {"r": 0.1, "l": 0.1, "b": 0.1, "c": 0.7}
        rows = [chances | {"role": role, "source": source} for role, source in sources_of_roles.items()]
        return len(
            list(paper_caveats(sources(tmp_path, turning=rows, **({"view_edge": edge} if edge else {}))))
        )

    assert n_caveats({"scout": "estimated", "recruit": "estimated"}, EDGE) == 2
    assert n_caveats({"scout": "estimated"}, []) == 0
    assert n_caveats({"scout": "given", "recruit": "given"}, EDGE) == 0
