import shutil

import pandas as pd
import pytest
from scipy import stats

from described import undescribed
from honeywalk.results import read_records, read_table
from made import write_study
from projects import Project

COLUMNS = "role quantity group_a group_b difference low high p p_holm n_a n_b note data"


def test_listed_captures_are_compared_by_colony_and_rho_resamples_colonies(tmp_path):
    project = Project(tmp_path)
    patches = "experiment,patch,x,y,capture_s,n_interactions,n_collected\n"
    patches += "1,p,303,100,100,50,45\n2,p,303,100,300,50,45\n3,p,303,100,,50,0\n"
    experiments = "experiment,n_ants,duration_s,treatment,colony\n1,2,600,01,A\n2,2,600,01,A\n3,2,600,1,B\n"
    write_study(project.data / "lab", experiments=experiments, patches=patches)
    project.run("results/lab/groups.csv")
    assert undescribed(project.results) == {}
    (row,), (rho,) = (read_records(project.results / "lab" / f"{name}.csv") for name in ("groups", "rho"))
    assert list(row) == COLUMNS.split()
    assert [row[key] for key in ("group_a", "group_b", "difference", "p", "n_a")] == [
        "01",
        "1",
        -400,
        None,
        1,
    ]
    assert "horizon of 600 s" in row["note"]
    assert rho["rho"] == 0.6
    assert rho["rho_high"] - rho["rho_low"] > 0.9


def test_rewarded_and_unrewarded_mice(tmp_path, samples):
    project, mice = Project(tmp_path), pd.read_csv(samples / "labyrinth" / "first_night.csv.gz")
    groups = mice.groupby("ant")["rewarded"].first()
    folder = write_study(
        project.data / "mice",
        "coordinates: {mm_per_unit: 1, y_axis: down}\narena: {kind: nodes, file: nodes.csv, edges: "
        "edges.csv}\n"
        "nest: '127'\ntracks: {format: visits}\nscout_distance_mm: 0\nfitted_walk: {terms: [home, place]}\n",
        experiments="experiment,tracks,group\n" + "".join(f"{m},{m}.csv,{g}\n" for m, g in groups.items()),
        **{mouse: own.to_csv(index=False) for mouse, own in mice.groupby("ant")},
    )
    for name in ("nodes.csv", "edges.csv"):
        shutil.copy(samples / "studies" / "labyrinth" / name, folder)
    project.run("results/mice/figures/groups.png")
    rows = read_table(project.results / "mice" / "groups.csv").set_index("quantity")
    assert set(zip(rows["group_a"], rows["n_a"], rows["n_b"], strict=True)) == {("no", 5, 10)}
    assert rows.loc["c", "note"] == "no test: the units do not vary"
    assert rows.drop("c")["p"].notna().all()
    assert rows.loc["place_preference", "high"] < 0

    # Junctions 0 to 62 have three corridors.
    sites = mice.groupby("ant")["site"]
    forks = mice.assign(before=sites.shift(), after=sites.shift(-1)).dropna().query("site < 63")
    back = (forks["before"] == forks["after"]).groupby(forks["ant"]).mean()
    a, b = back[groups == "no"], back[groups == "yes"]
    assert rows.loc["b", "difference"] == pytest.approx(a.mean() - b.mean(), abs=1e-4)
    assert rows.loc["b", "p"] == pytest.approx(stats.ttest_ind(a, b, equal_var=False).pvalue, abs=0.03)
