"""How a rule starts a script of `workflow/scripts`, and how the script gets its `snakemake` object.

Snakemake's `script:` does not quote the interpreter's path, so a space in it stops every job. The rules use
`shell:` to run this file instead. A job's files and parameters arrive on standard input, each as one line of
`name=literal`: there they have no limit of size, and the shell expands nothing in them.
"""

import ast
import gc
import os
import runpy
import shlex
import signal
import sys
import warnings
from collections.abc import Iterable, Mapping
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from typing import Any

# A process that is killed or aborted can say nothing itself, so the shell speaks for it.
_IF_KILLED = """(status=$?; case $status in
137) how="was killed (signal 9), most often a sign that memory ran out";;
134) how="was aborted (signal 6), which a library does when memory runs out, or on a fault of its own";;
*) exit $status;; esac
printf '\\nError: the job of %s %s. %s\\n\\n' {log:q} "$how" \
"Close other programs, run with fewer cores, or ask the cluster for more memory." | tee -a {log:q} >&2
exit $status)"""


def shell_template(params: Iterable[str]) -> str:
    """The text of a rule's `shell:`. `!a` writes any value on one line, so no value can end the document."""
    lines = "".join(f"{name}={{params.{name}!a}}\n" for name in ("files", *params))
    return f"({{params.command}} {{threads}} {{log:q}} <<'END_OF_JOB'\n{lines}END_OF_JOB\n) || {_IF_KILLED}"


def python_command(script: Path) -> str:
    """Runs `script` in Snakemake's own Python, unless the job has a conda environment or a container."""
    ours = shlex.quote(os.environ.get("CONDA_PREFIX", "") + os.environ.get("APPTAINER_CONTAINER", ""))
    return (
        f'if [ "${{CONDA_PREFIX-}}${{APPTAINER_CONTAINER-}}" = {ours} ]; '
        f"then python={shlex.quote(sys.executable)}; else python=python; fi; "
        f'"$python" -P {shlex.quote(__file__)} {shlex.quote(str(script))}'
    )


def named_paths(files: Any) -> dict[str, str | list[str]]:
    """A job's `input` or `output` as plain values."""
    return {
        name: str(paths) if isinstance(paths, str) else list(map(str, paths)) for name, paths in files.items()
    }


class Files(SimpleNamespace):
    """A job's inputs or outputs by name. `get` and `items` leave out a name that stands for no file."""

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def get(self, name: str, default: Any = None) -> Any:
        return vars(self).get(name) or default

    def items(self) -> list[tuple[str, Any]]:
        return [(name, paths) for name, paths in vars(self).items() if paths]


class _NonFinite(ast.NodeTransformer):
    """Python writes `inf` and `nan` as names, which `literal_eval` refuses."""

    def visit_Name(self, node: ast.Name) -> ast.Constant:
        return ast.Constant(float(node.id))


def read_job(lines: Iterable[str], threads: int, log: list[str]) -> SimpleNamespace:
    """The job that `shell_template` wrote, with the attributes that `script:` would have given it."""
    params = {}
    for line in lines:
        name, _, literal = line.partition("=")
        params[name] = ast.literal_eval(_NonFinite().visit(ast.parse(literal, mode="eval")))
    files: Mapping[str, Any] = params.pop("files")
    return SimpleNamespace(
        input=Files(**files["input"]),
        output=Files(**files["output"]),
        params=SimpleNamespace(**params),
        threads=threads,
        log=log,
    )


def main() -> None:
    script, threads, *log = sys.argv[1:]
    # Ctrl-C ends the job without a traceback, and Snakemake removes its outputs.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Imports are most of a short job, and a sixth of their time would go on collecting no garbage.
    gc.set_threshold(200_000)
    if os.environ.get("HONEYWALK_FAIL_ON_DEPRECATION"):
        for category in (DeprecationWarning, PendingDeprecationWarning, FutureWarning):
            warnings.filterwarnings("error", category=category, module="honeywalk|__main__")
    # The library is the one beside this file. Its folder must not hide a conda environment's own packages.
    sys.path.insert(0, str(Path(__file__).parents[2]))
    errors = import_module("honeywalk.errors")
    del sys.path[0]
    try:
        runpy.run_path(script, {"snakemake": read_job(sys.stdin, int(threads), log)}, "__main__")
    except Exception as error:
        # Memory can run out in a script's imports, before it has opened its log.
        if not errors.is_out_of_memory(error):
            raise
        sys.exit(f"\nError: the job of {' '.join(log)} {errors.NO_MEMORY}\n")


if __name__ == "__main__":
    main()
