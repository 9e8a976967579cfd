"""The one warning that a reader should have first."""

from dataclasses import asdict, replace

import pytest

from forecasted import forecast, strategy_scores
from honeywalk.assessment.study import Assessment
from honeywalk.model.troubles import Troubles
from honeywalk.report import advice
from honeywalk.report.advice import main_warning
from honeywalk.report.claims import Wording
from honeywalk.study.types import Experiment
from honeywalk.tracks.qc.doubt import Doubt
from honeywalk.tracks.qc.summary import Screened, Screening
from tabled import first_capture, scores, sizes, sources, trial

JUMP, FLICKER, BENT = (Doubt(kind, "A sign.", "A remedy.") for kind in ("jump", "flicker", "bent"))
KNOWN = [trial(600, 900, n_source="given")]
REJECTED = {
    "fit": [
        {"role": "scout", "check": "waiting_times", "n": 99, "verdict": "misfit"},
        {"role": "scout", "check": "displacement", "n": 99, "verdict": "no misfit"},
    ]
}
# The fitted walk, which is not in use, and the paper's conclusion on the strategy are both rejected.
FINDINGS = {
    "walks": [
        {
            "role": "all",
            "terms": "home",
            "chosen": True,
            "n_visits": 5000,
            "passage_factor": 2,
            "passage_bias": 2,
            "passage_factor_low": 1.8,
        }
    ],
    "first_capture": first_capture(500, 700),
    "forecasts": [forecast()],
    "second_capture": strategy_scores("patch_to_patch"),
    "likelihood_by_experiment": list(map(asdict, scores(-9, -9, -9))),
    "calibration": [{"colony": "departures", "n": 3, "p": 0.5, "median_p": 0.5, "ks_distance": 0.3}],
}
LATE = {"colony": "all_scouts", "n": 3, "p": 0.01, "median_p": 0.1, "ks_distance": 0.9}
FIXED_N_FAILS = FINDINGS | {"calibration": [LATE, *FINDINGS["calibration"]]}
CLAIMS = FIXED_N_FAILS | {"forecasts": [forecast(p_later=0.001)]}
N_REJECTED = FIXED_N_FAILS | {
    "trials": [trial(600, 900)],
    "n_fit": [x | {"n": 3} for x in sizes("scout", [1])],
}
ASSUMED = {
    "trials": [trial(600), trial(600, name="2", n_ants=9, n_source="given")],
    "forecasts": [forecast(colony="assumed_n"), forecast("2")],
    "rho": [{"rho": 0.82, "source": "assumed"}],
}


def assessed(folder, tables):
    return Assessment(sources(folder, **{"trials": KNOWN} | tables))


@pytest.mark.parametrize(
    ("doubts", "n_flickers", "tables", "start"),
    [
        ([JUMP, FLICKER], 100, REJECTED, "Flicker"),
        ([JUMP, BENT], 0, REJECTED, "A bent picture"),
        ([JUMP, FLICKER], 10, REJECTED, "Rejected: \"The paper's walk describes the steps"),
        ([JUMP, FLICKER], 10, ASSUMED, "N = 5 is assumed in 1 of 2 experiments, and ρ = 0.82 is assumed"),
        (
            [JUMP],
            0,
            CLAIMS,
            'Rejected: "The forecast, based on the given N, predicts the times of the first captures." '
            "The observed times are later",
        ),
        ([JUMP, FLICKER], 10, {}, "Flicker"),
        ([replace(FLICKER, mended=True)], 100, {}, "Another warning."),
    ],
)
def test_the_weightiest_warning_is_the_main_one(tmp_path, doubts, n_flickers, tables, start):
    """Of 1,000 steps, mending 100 flickers moves b by 0.089, and mending 10 moves it by 0.008."""
    assessment = assessed(tmp_path, tables)
    effects = {"jump": [[-1, 0, 0, 0], [0] * 4], "flicker": [[0, 0, -n_flickers, 0], [0] * 4]}
    screening = Screening(doubts, [[100, 100, 200, 600], [0] * 4], effects)
    experiment = Experiment.from_dict({"name": "1", "patches": []})
    troubles = Troubles([Screened(experiment, screening, 1)], ["Another warning."])
    assert main_warning(assessment, troubles).startswith(start)
    assert (main_warning(assessment, Troubles([], [])) is None) == (not tables)


@pytest.mark.parametrize(
    ("tables", "rejected", "main"),
    [
        (FINDINGS, ["strategy", "fitted_walk"], None),
        (FIXED_N_FAILS, ["strategy", "fitted_walk", "first_capture"], None),
        (
            FINDINGS | {"settings": {"walk": "fitted"}, "forecasts": [forecast(walk="fitted")]} | REJECTED,
            ["paper_walk", "fitted_walk"],
            "fitted_walk",
        ),
        (CLAIMS, ["forecast", "fitted_walk", "first_capture"], "forecast"),
        (CLAIMS | REJECTED, ["forecast", "paper_walk", "fitted_walk", "first_capture"], "paper_walk"),
        (
            N_REJECTED | {"forecasts": [forecast(colony="assumed_n")]},
            ["fitted_walk", "assumed_n"],
            "assumed_n",
        ),
        (
            N_REJECTED | {"forecasts": [forecast(colony="reference")]},
            ["strategy", "fitted_walk", "assumed_n"],
            None,
        ),
    ],
)
def test_the_main_warning_is_found_by_kind_whatever_the_words(tmp_path, monkeypatch, tables, rejected, main):
    monkeypatch.setattr(advice, "in_words", lambda claim, results: Wording(claim.id, "No."))
    assessment = assessed(tmp_path, tables)
    assert [claim.id for claim in assessment.claims if claim.rejected] == rejected
    warning = main_warning(assessment, Troubles([], []))
    if main:
        assert warning.startswith(f'Rejected: "{main}" No.')
    else:
        assert warning is None
