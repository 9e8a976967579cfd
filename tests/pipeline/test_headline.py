from dataclasses import replace
from types import SimpleNamespace

import pytest

from honeywalk.model.troubles import Troubles
from honeywalk.report.advice import main_warning
from honeywalk.study.types import Experiment
from honeywalk.tracks.qc.doubt import Doubt
from honeywalk.tracks.qc.summary import Screened, Screening

JUMP, FLICKER, BENT = (Doubt(kind, "A sign.", "A remedy.") for kind in ("jump", "flicker", "bent"))
REJECTED = {"fit": "role,check,verdict\nscout,waiting_times,misfit\nscout,displacement,no misfit\n"}
CLAIMS = {
    "claims": "claim,verdict,reason\n"
    "The fitted walk is right.,rejected,No.\n"
    "Scouts come first.,rejected,No.\n"
    "The model predicts the first captures.,rejected,They come later.\n"
}
ASSUMED = {
    "first_capture": "experiment,n_ants,n_source,rho_source\n1,5,assumed,assumed\n2,9,given,assumed\n",
    "rho": "rho\n0.82\n",
}


@pytest.mark.parametrize(
    ("doubts", "n_flickers", "tables", "start"),
    [
        ([JUMP, FLICKER], 100, REJECTED, "Flicker"),
        ([JUMP, BENT], 0, REJECTED, "A bent picture"),
        ([JUMP, FLICKER], 10, REJECTED, "The paper's walk is rejected"),
        ([JUMP, FLICKER], 10, ASSUMED, "N = 5 is assumed in 1 of 2 experiments, and ρ = 0.82 is assumed"),
        ([JUMP], 0, CLAIMS, 'Rejected: "The model predicts the first captures." They come later.'),
        ([JUMP, FLICKER], 10, {}, "Flicker"),
        ([replace(FLICKER, mended=True)], 100, {}, "Another warning."),
    ],
)
def test_the_weightiest_warning_is_the_main_one(tmp_path, doubts, n_flickers, tables, start):
    """Of 1,000 steps, mending 100 flickers moves b by 0.089, and mending 10 moves it by 0.008."""
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    files = {name: tmp_path / f"{name}.csv" for name in tables}
    products = SimpleNamespace(study_files=files, folder=tmp_path, plan={"settings": {"walk": "paper"}})
    effects = {"jump": [[-1, 0, 0, 0], [0] * 4], "flicker": [[0, 0, -n_flickers, 0], [0] * 4]}
    screening = Screening(doubts, [[100, 100, 200, 600], [0] * 4], effects)
    experiment = Experiment.from_dict({"name": "1", "patches": []})
    troubles = Troubles([Screened(experiment, screening, 1)], ["Another warning."])
    assert main_warning(products, troubles).startswith(start)
    assert (main_warning(products, Troubles([], [])) is None) == (not tables)
