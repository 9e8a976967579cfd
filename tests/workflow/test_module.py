"""honeywalk as a module of another workflow, whose own configuration it must leave alone."""

import re
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
import yaml

from made import ROOT, write_study
from pages import blocks

SNAKEFILE = f"""\
{blocks("python snakefile")[0].code}
rule everything:
    input: rules.ants_all.input, "mine.csv"
    default_target: True

rule mine:
    input: "out/ants/lab/rho.csv"
    output: "mine.csv"
    shell: "cp {{input}} {{output}}"
"""
OVERRIDE = """
use rule lay_out_maze from ants as my_maze with:
    output: maze="my mazes/{study}.json"
    threads: 2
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

    def run(*arguments, fails=False):
        command = [sys.executable, "-m", "snakemake", "--cores", "2", *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert bool(done.returncode) == fails, done.stdout + done.stderr
        return done.stdout + done.stderr

    return run


@pytest.fixture
def url(monkeypatch, tmp_path):
    """Our Snakefile, served on this machine."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    handler = partial(SimpleHTTPRequestHandler, directory=ROOT / "workflow")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/Snakefile"
        server.shutdown()


def test_another_workflow_plans_all_of_it(snakemake):
    planned = snakemake("--dry-run")
    for words in (
        "ants_write_report",
        "out/ants/lab/report.html",
        "out/ants/theory/spreading.csv",
        "rule mine",
    ):
        assert words in planned


def test_a_faulty_study_fails_only_what_needs_every_study(snakemake, tmp_path):
    write_study(tmp_path / "studies" / "bad", "rhoo: 1\n")
    assert "rule ants_refuse_study" in snakemake("--dry-run")
    planned = snakemake("--dry-run", "mine.csv")
    assert "rule mine" in planned
    assert "refuse_study" not in planned


@pytest.mark.parametrize("with_handlers", [True, False])
def test_a_faulty_studys_problems_are_listed_once(snakemake, tmp_path, with_handlers):
    if not with_handlers:
        (tmp_path / "Snakefile").write_text(re.sub(r"on(start|success|error):\n.*\n", "", SNAKEFILE))
    write_study(tmp_path / "studies" / "bad", "rhoo: 1\n")
    assert snakemake("out/ants/bad/report.html", fails=True).count("unknown key 'rhoo'") == 1


def test_a_rule_can_be_given_other_paths_and_threads(snakemake, tmp_path):
    with (tmp_path / "Snakefile").open("a") as snakefile:
        snakefile.write(OVERRIDE)
    assert "threads: 2" in snakemake("my mazes/lab.json")
    assert (tmp_path / "my mazes" / "lab.json").is_file()


def test_the_rules_run_from_a_url_as_the_catalog_deploys_them(snakemake, url, tmp_path):
    (tmp_path / "Snakefile").write_text(SNAKEFILE.replace("str(SNAKEFILE)", repr(url)))
    assert "That of lab has not been made" in snakemake("mine.csv")
    assert (tmp_path / "mine.csv").read_text().splitlines()[1].startswith("0.5,")
    assert not (tmp_path / "results").exists()


def test_the_catalog_finds_what_it_looks_for():
    usage = yaml.safe_load((ROOT / ".snakemake-workflow-catalog.yml").read_text())["usage"]
    assert usage["report"] is True
    assert any(usage["software-stack-deployment"].values())
    assert (ROOT / "config" / "README.md").is_file()
    assert list((ROOT / "workflow" / "rules").glob("*.smk"))
