"""The commands too slow to run are planned, and the page of results is held against that plan."""

import re
import shlex
from pathlib import PurePosixPath

import pytest

from honeywalk.cli.main import main
from honeywalk.names import PAPER
from honeywalk.pipeline.products import EXPERIMENT_FILES, FIGURES, STUDY_FILES, study_file_names
from honeywalk.pipeline.targets import output_patterns
from honeywalk.project import walk_kinds
from honeywalk.reference.pages import MARK
from made import ROOT
from pages import blocks, spans, table_rows, text_of
from projects import shell
from short_trials import simulate, write_trials

pytestmark = pytest.mark.xdist_group("manual's commands")
FITTED_TO_VISITS = [kind for kind in walk_kinds() if kind != PAPER]


def commands():
    """As words, with what `make` would run in its place."""
    for line in (line for block in blocks("sh dry-run") for line in block.code.splitlines()):
        if line.startswith("make"):
            line = shell(line.replace("make", "make --dry-run", 1), ROOT).splitlines()[-1]
        line = line.split(".venv/bin/")[-1].replace("python -m honeywalk.pipeline.make", "snakemake")
        yield shlex.split(line.replace("python -m ", ""), comments=True)


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    """Starting Snakemake is the cost, so one dry run takes the targets and settings of every command."""
    targets, settings = set(), []
    for program, *words in commands():
        assert program in ("snakemake", "pytest", "activate")
        if program == "snakemake":
            flag, _, *words = words
            assert flag == "--cores"
            end = [*words, "--config"].index("--config")
            targets.update(words[:end] or ["default"])
            settings += words[end + 1 :]
    folder = tmp_path_factory.mktemp("project")
    assert main(["init", str(folder)]) == 0
    # No bundled study is of single animals, or is worked in batches.
    write_trials(folder / "data" / "many", simulate(120))
    return shell(shlex.join(["snakemake", "--dry-run", *sorted(targets), "--config", *settings]), folder)


def in_a_study(planned, side):
    """The jobs' files, from their study's folder."""
    paths = ", ".join(re.findall(rf"^ +{side}: (.*)", planned, re.M))
    return set(re.findall(r"results/(?!theory)\w+/(?!batches/)([\w/.]+)", paths))


def named():
    """What the bare page names outside its generated parts, which a reader of the repository does not see."""
    return set(spans(MARK.sub("", text_of("docs/results.md"))))


def name_of(path):
    folder, name = path.split("/")[0], PurePosixPath(path)
    return {"figures": name.stem, "experiments": name.name, "tracks": "tracks/"}.get(folder, path)


def test_every_command_can_be_planned(planned):
    for rule in ("write_report", "write_explorer", "map_food", "draw_theory"):
        assert f"rule {rule}:" in planned


def test_the_page_of_results_names_every_default_result(planned):
    (default,) = re.findall(r"rule default:\n(?: .*\n)+", planned)
    made = {path for path in in_a_study(planned, "output") if not path.startswith("experiments/")}
    results = {*map(name_of, made | in_a_study(default, "input")), *FIGURES}
    results.update(name for need in STUDY_FILES for name in study_file_names(need, FITTED_TO_VISITS))
    assert {"claims.csv", "visits.csv", "walks", "groups.csv"} <= results
    assert {name for name in results - named() if not re.fullmatch(r"design/\w+\.(png|pdf)", name)} == set()


def test_the_page_of_results_names_no_file_that_is_not_made(planned):
    made = {*map(name_of, in_a_study(planned, "output")), *STUDY_FILES["groups"].split()}
    made |= set(EXPERIMENT_FILES["cut"].values())
    # No bundled study selects a further walk, so its files are named after the fitted walk's.
    made |= {name.replace("fitted", kind) for name in made for kind in FITTED_TO_VISITS}
    assert {name for name in named() if re.fullmatch(r"[\w/]+\.(?!recruit)\w+", name)} <= made


def test_every_planned_file_can_be_suggested(planned):
    known = {re.sub(r"{\w+}", "*", pattern) for pattern in output_patterns("results")}
    made = {
        re.sub(r"(?<=experiments/)\w+|(?<=^tracks/)\w+", "*", path) for path in in_a_study(planned, "output")
    }
    assert {f"results/*/{path}" for path in made} <= known


def test_the_rules_that_the_architecture_names_exist(planned):
    rows = table_rows(text_of("docs/architecture.md").split("## The rules")[1].split("\n## ")[0])
    rules = [span.replace("<n>", "1") for row in rows for span in spans(row[1])]
    assert len(rules) > 10
    assert [rule for rule in rules if f"rule {rule}:" not in planned] == []
