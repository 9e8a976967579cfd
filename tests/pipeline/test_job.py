import json
import math
import os
import subprocess
from types import SimpleNamespace

import pytest
from snakemake.shell import shell

from honeywalk.pipeline.job import python_command, read_job, shell_template

SCRIPT = """
import json
with open(snakemake.output.said, "w") as stream:
    json.dump([snakemake.params.rows, snakemake.input.items(), snakemake.threads, snakemake.log], stream)
"""
AWKWARD = ['it\'s "so"', "$(touch expanded) `touch expanded` $HOME", "{a} {{b}} \\", "\nEND_OF_JOB\n", "Día"]


def test_text_stays_text_in_a_job_of_any_size(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script = tmp_path / "a {b} $c's.py"
    script.write_text(SCRIPT)
    rows = [{"name": name, "number": number} for number in range(2000) for name in AWKWARD]
    files = {"input": {"tracks": AWKWARD, "none": []}, "output": {"said": "said.json"}}
    params = SimpleNamespace(command=python_command(script), files=files, rows=rows)
    assert len(repr(rows)) > 2**18
    shell(shell_template(["rows"]), params=params, threads=3, log=["my log"])
    assert json.loads((tmp_path / "said.json").read_text()) == [rows, [["tracks", AWKWARD]], 3, ["my log"]]
    assert not (tmp_path / "expanded").exists()


def test_a_setting_may_be_infinite():
    job = read_job(["files={'input': {}, 'output': {}}\n", f"limits={[math.inf, -math.inf]!a}\n"], 1, [])
    assert job.params.limits == [math.inf, -math.inf]


def test_a_job_in_a_conda_environment_takes_its_python(tmp_path):
    python = tmp_path / "python"
    python.write_text("#!/bin/sh\necho theirs\n")
    python.chmod(0o755)
    activated = os.environ | {"CONDA_PREFIX": str(tmp_path), "PATH": f"{tmp_path}:{os.environ['PATH']}"}
    command = ["bash", "-euc", python_command(tmp_path / "script.py")]
    assert subprocess.run(command, env=activated, capture_output=True, text=True).stdout == "theirs\n"


def test_a_deprecated_call_fails_a_job_that_a_test_starts(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("import warnings; warnings.warn('old', FutureWarning)")
    command = ["bash", "-c", f"{python_command(script)} 1"]
    job = "files={'input': {}, 'output': {}}\n"
    ordinary = os.environ | {"HONEYWALK_FAIL_ON_DEPRECATION": ""}
    assert subprocess.run(command, input=job, text=True, capture_output=True).returncode == 1
    assert subprocess.run(command, input=job, text=True, capture_output=True, env=ordinary).returncode == 0


LOGGED = "from honeywalk.pipeline.logs import logged\nwith logged(snakemake.log[0]):\n    "


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("bytearray(2**60)", "ran out of memory"),
        (LOGGED + "import pyarrow; pyarrow.allocate_buffer(2**60)", "ran out of memory"),
        ("import os; os.kill(os.getpid(), 9)", "was killed (signal 9)"),
        ("import os, resource; resource.setrlimit(resource.RLIMIT_CORE, (0, 0)); os.abort()", "was aborted"),
        ("raise SystemExit(3)", ""),
    ],
)
def test_a_job_that_runs_out_of_memory_says_so(tmp_path, monkeypatch, capfd, code, message):
    monkeypatch.chdir(tmp_path)
    (script := tmp_path / "job.py").write_text(code)
    params = SimpleNamespace(command=python_command(script), files={"input": {}, "output": {}})
    with pytest.raises(subprocess.CalledProcessError):
        shell(shell_template([]), params=params, threads=1, log=["my log"])
    said = capfd.readouterr().err
    assert "Traceback" not in said
    assert (f"Error: the job of my log {message}" in said and "more memory" in said) == bool(message)
