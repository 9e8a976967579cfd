"""Where the workflow's own files are, in a checkout and in an installed package."""

from pathlib import Path

LIBRARY = Path(__file__).resolve().parent
ROOT = LIBRARY / "_project" if (LIBRARY / "_project").is_dir() else LIBRARY.parent.parent
SCHEMAS = ROOT / "workflow" / "schemas"
SCRIPTS = ROOT / "workflow" / "scripts"
SNAKEFILE = ROOT / "workflow" / "Snakefile"
DEFAULTS = ROOT / "config" / "config.yaml"


def walk_kinds() -> list[str]:
    """The values that the setting `walk` can have: the names of the modules in model/walks."""
    return sorted(path.stem for path in (LIBRARY / "model" / "walks").glob("[!_]*.py"))
