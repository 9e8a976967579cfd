import subprocess
import sys

import pytest

import honeywalk as hw


def test_the_version_needs_no_heavy_import():
    command = [sys.executable, "-X", "importtime", "-m", "honeywalk", "--version"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout == f"honeywalk {hw.__version__}\n"
    assert "honeywalk.cli" in done.stderr
    assert "numpy" not in done.stderr


@pytest.mark.parametrize("command", ["init", "check", "fit-maze", "new-study"])
def test_each_command_has_help(honeywalk, command):
    status, text = honeywalk(command, "--help")
    assert (status, text.split()[:3]) == (0, ["usage:", "honeywalk", command])


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--corridor", "nan"], "not a number"),
        (["--corridor", "5cm"], "with no unit"),
        (["--corridor", "0"], "more than 0"),
        (["--corridor", "5", "--columns", "animal=id"], "ant, time_s, frame, x, y"),
        (["--corridor", "5", "--margin", "1", "--bounds", 0, 0, 9, 9], "not allowed with"),
    ],
)
def test_a_wrong_flag_is_explained(honeywalk, flags, message):
    status, text = honeywalk("fit-maze", "a.csv", *flags)
    assert status == 2
    assert message in text


def test_a_fault_of_our_own_ends_in_a_message(honeywalk, monkeypatch):
    monkeypatch.delenv("HONEYWALK_DEBUG")
    monkeypatch.setattr("honeywalk.cli.init.run", lambda arguments: 1 / 0)
    status, text = honeywalk("init", "project")
    assert status == 1
    assert "honeywalk itself failed (ZeroDivisionError" in text


def test_a_name_cannot_steer_the_terminal(honeywalk):
    status, text = honeywalk("check", "a\x1b[2Jb")
    assert status == 1
    assert "\x1b" not in text
    assert r"a\x1b[2Jb" in text


def test_a_command_that_runs_out_of_memory_says_so(honeywalk, monkeypatch):
    monkeypatch.delenv("HONEYWALK_DEBUG")
    monkeypatch.setattr("honeywalk.cli.inspection.inspect_study", lambda *_: bytearray(2**60))
    status, text = honeywalk("check", "study")
    assert status == 1 and "ran out of memory" in text and "report this" not in text
