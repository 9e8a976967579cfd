"""honeywalk as a module of another workflow, whose own configuration it must leave alone."""

import subprocess
import sys

import pytest
import yaml

from made import ROOT, write_study

SNAKEFILE = """\
from honeywalk.project import SNAKEFILE

configfile: "config/config.yaml"

module ants:
    snakefile: str(SNAKEFILE)
    config: config["honeywalk"]

use rule * from ants as ants_*

rule everything:
    input: rules.ants_all.input, "mine.csv"
    default_target: True

rule mine:
    input: "out/ants/lab/rho.csv"
    output: "mine.csv"
    shell: "cp {input} {output}"
"""
CONFIG = """\
samples: [not, ours]
honeywalk: {data_dir: studies, results_dir: out/ants, rho: 0.5}
"""


@pytest.fixture
def snakemake(tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config" / "config.yaml").write_text(CONFIG)
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    write_study(tmp_path / "studies" / "lab", patches="experiment,patch,x,y\n1,sugar,303,100\n")

    def run(*arguments):
        command = [sys.executable, "-m", "snakemake", "--cores", "2", *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


def test_another_workflow_plans_all_of_it_and_uses_a_result(snakemake, tmp_path):
    planned = snakemake("--dry-run")
    for words in (
        "ants_write_report",
        "out/ants/lab/report.html",
        "out/ants/theory/spreading.csv",
        "rule mine",
    ):
        assert words in planned
    snakemake("mine.csv")
    assert (tmp_path / "mine.csv").read_text().splitlines()[1].startswith("0.5,")
    assert not (tmp_path / "results").exists()


def test_the_catalog_finds_what_it_looks_for():
    usage = yaml.safe_load((ROOT / ".snakemake-workflow-catalog.yml").read_text())["usage"]
    assert usage["report"] is True
    assert any(usage["software-stack-deployment"].values())
    assert (ROOT / "config" / "README.md").is_file()
    assert list((ROOT / "workflow" / "rules").glob("*.smk"))
