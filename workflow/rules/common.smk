import os
import re
import sys
from pathlib import Path

# In a checkout, the library beside these rules is the one to run.
WORKFLOW = Path(str(workflow.current_basedir)).resolve().parent
if (WORKFLOW / "honeywalk").is_dir():
    sys.path.insert(0, str(WORKFLOW))

from honeywalk.errors import InputError
from honeywalk.files.spelling import composed
from honeywalk.pipeline.fingerprints import code_fingerprint, digest
from honeywalk.pipeline.job import named_paths, python_command, shell_template
from honeywalk.pipeline.plan import NOTES, plan_project
from honeywalk.pipeline.products import FIGURES, WITHOUT, figure_jobs
from honeywalk.pipeline.run import Run
from honeywalk.pipeline.spellings import only_composed, other_spellings, tells_spellings_apart
from honeywalk.pipeline.staleness import is_in_the_future
from honeywalk.project import LIBRARY, ROOT, SCRIPTS

try:
    PLAN = plan_project(config, NOTES)
except InputError as error:
    sys.exit(f"\nNothing was run. Please mend this first:\n\n{error}\n")

RUN = Run(PLAN)
RUN.announce()
SETTINGS, STUDIES, FAULTS = PLAN["settings"], PLAN["studies"], PLAN["faults"]
RESULTS, PRODUCTS = RUN.results, RUN.studies
STUDY = f"{RESULTS}/{{study}}"
EXPERIMENT = f"{STUDY}/experiments/{{experiment}}"
BATCH = f"{STUDY}/batches/{{batch}}"
ENVIRONMENT = str(ROOT / "envs" / "environment.yaml")
REFUSALS = f"{NOTES.as_posix()}/refusals_{digest(RESULTS.encode())}"
PLANNED_REFUSALS = {}
OTHER_SPELLINGS = other_spellings(PLAN)

# Snakemake notices a changed parameter only through its records in .snakemake. Every chain of rules starts from
# this file beside them, so that if they are lost, results are made again instead of being taken on trust.
RECORDS = ".snakemake/honeywalk_records"
if not Path(RECORDS).exists() or is_in_the_future(RECORDS):
    Path(RECORDS).parent.mkdir(exist_ok=True)
    Path(RECORDS).touch()


def one_of(names):
    return "|".join(map(re.escape, sorted(set(names)))) or "(?!)"


# A pattern of thousands of names would be slow to compile, for every file of every rule.
EXPERIMENT_NAMES = one_of(name for plan in STUDIES.values() for name in plan["experiments"])
if any(products.batches for products in PRODUCTS.values()):
    EXPERIMENT_NAMES = only_composed("[^/]+", OTHER_SPELLINGS)

# The settings by which tracks become visits and outings.
SNAPPING = (
    *("time_step_s", "turns_at", "cleaning", "max_off_maze"),
    *("snapping", "reach_mm", "arm_entry_mm", "scout_distance_mm", "nest_radius_mm"),
)


wildcard_constraints:
    study=one_of(STUDIES),
    experiment=EXPERIMENT_NAMES,
    batch=r"\d+",
    file=r"\w+",
    walk=one_of(RUN.saved_walks),


def python_script(script, *modules):
    """Gives the parameters of a rule that runs a script. `modules` are those that it imports at run time.

    `code` changes with the script and all the library code that it uses. Snakemake reruns nothing for a
    function of `input` or `output`, so moving the project or its Python changes nothing.
    """
    command = python_command(SCRIPTS / script)
    return {
        "code": code_fingerprint(SCRIPTS / script, *(LIBRARY / module for module in modules)),
        "command": lambda wildcards, output: command,
        "files": job_files,
    }


def job_files(wildcards, input, output):
    RUN.note_output(str(output[0]))
    return {"input": named_paths(input), "output": named_paths(output)}


def run_with(*params):
    """Gives the shell command that runs the rule's `python_script` with these of its parameters."""
    return shell_template(params)


def settings(*keys):
    """Gives a parameter with some settings of the job's study, and whether its data are simulated."""
    return lambda wildcards: PRODUCTS[wildcards.study].settings(*keys)


def row(*keys):
    """Gives a parameter with part of the job's experiment, so that other rows can change without a rerun."""
    return lambda wildcards: {key: experiment_of(wildcards)[key] for key in ("name", *keys)}


def experiment_of(wildcards):
    experiments = STUDIES[wildcards.study]["experiments"]
    if why := PRODUCTS[wildcards.study].set_aside.get(wildcards.experiment):
        sys.exit(f"Nothing was run. Experiment {wildcards.experiment!r} {why}, so it is set aside.")
    if wildcards.experiment not in experiments:
        sys.exit(
            f"Study {wildcards.study!r} has no experiment {wildcards.experiment!r}. Check its experiments.csv."
        )
    return experiments[wildcards.experiment]


def each_experiment(having, file):
    return lambda wildcards: PRODUCTS[wildcards.study].each(having, file)


def batch_of(wildcards):
    products = PRODUCTS[wildcards.study]
    if wildcards.batch not in products.batches:
        sys.exit(f"Nothing was run. Study {wildcards.study!r} has no batch {wildcards.batch}.")
    return products.batch(wildcards.batch)


def each_tracked(file):
    """Gives this file of every experiment that has tracks."""
    return each_experiment("tracks", file)


def each_walked(file):
    """Gives this file of every experiment that has tracks, cut as the setting `estimate_from` asks."""
    return lambda wildcards: PRODUCTS[wildcards.study].walked(file)


def each_with_food(file):
    """Gives this file of every experiment that has food."""
    return each_experiment("food", file)


def each_track_file(suffix):
    """Gives what `ingest` made of each of the experiment's track files."""

    def paths(wildcards):
        products = PRODUCTS[wildcards.study]
        return [
            f"{products.folder}/tracks/{key}.{suffix}" for key in products.file_keys[wildcards.experiment]
        ]

    return paths


def files(*names):
    """Gives those of the named results that the study has. The names are in pipeline/products.py."""
    return unpack(lambda wildcards: PRODUCTS[wildcards.study].files(names, wildcards.get("experiment")))


def where(condition, path):
    """Gives an input that only some jobs have. The script of any other job does not see its name."""
    return lambda wildcards: path.format(**wildcards) if condition(wildcards) else []


def has(thing):
    """Gives the condition that the job's experiment, or else its study, has "tracks", "food" or the like."""

    def condition(wildcards):
        experiments = PRODUCTS[wildcards.study].having[thing]
        return experiment_of(wildcards)["name"] in experiments if wildcards.get("experiment") else experiments

    return condition


def walk_in_use(wildcards):
    """Gives the saved walkers of the walk that the study uses. The paper's has none but turning.csv."""
    products = PRODUCTS[wildcards.study]
    return products.files([f"{products.plan['settings']['walk']}_walks"])


def saved_walks(wildcards):
    """Gives the saved walkers of all the study's walks."""
    products = PRODUCTS[wildcards.study]
    return products.files([f"{kind}_walks" for kind in products.saved_walks])


def forecast_walk_inputs(wildcards):
    """Gives the files that `ForecastWalks` reads. It also needs the setting `time_step_s`."""
    return PRODUCTS[wildcards.study].files(["maze", "turning", "rho", "best_walk"])


def times_arrivals(wildcards):
    """An experiment's visits are read only to time its ants' arrivals."""
    return has("tracks")(wildcards) and STUDIES[wildcards.study]["settings"]["captures"] == "tracks"


def requires(thing):
    """Gives no input, but stops the run before any job if the experiment or study lacks `thing`."""

    def check(wildcards):
        if has(thing)(wildcards):
            return []
        if experiment := wildcards.get("experiment"):
            sys.exit(f"Nothing was run. Experiment {experiment!r} of {wildcards.study!r} {WITHOUT[thing]}")
        sys.exit(f"Nothing was run. Study {wildcards.study!r} {WITHOUT[thing]}")

    return check


def refusal(studies, after=()):
    """Gives an input that cannot be made while these studies are faulty. Its job waits for `after`."""
    if not studies:
        return []
    key = digest(repr((list(studies), after)).encode())
    PLANNED_REFUSALS[key] = (list(studies), list(after))
    return [f"{REFUSALS}/{key}.mended"]


def refusal_inputs(wildcards):
    """The problems are written anew, so that no earlier result of these studies counts as current."""
    studies, after = PLANNED_REFUSALS[wildcards.refusal]
    RUN.refused += studies
    problems = Path(REFUSALS, f"{wildcards.refusal}.txt")
    problems.parent.mkdir(parents=True, exist_ok=True)
    problems.write_text(RUN.problems(studies), encoding="utf-8", errors="backslashreplace")
    return {"problems": problems.as_posix(), "after": after}


def study_priority(wildcards):
    """Studies are built one after another, so that the first report comes early."""
    return RUN.priorities[wildcards.study]


def memory_mb(per_input_mb):
    """Leaves room for the imports, and a multiple of the inputs' size that doubles on a retry."""

    def needed(wildcards, input, attempt):
        return int(2 ** (attempt - 1) * (1000 + per_input_mb * sum(map(os.path.getsize, input)) / 2**20))

    return needed


def track_file(wildcards):
    track_files = PRODUCTS[wildcards.study].track_files
    if wildcards.file not in track_files:
        sys.exit(f"Nothing was run. Study {wildcards.study!r} has no track file {wildcards.file!r}.")
    return track_files[wildcards.file]


def track_input(wildcards):
    """Snakemake would expand {a} or <a> in a name, and fails a job whose input is dated in the future.

    Such files are watched by their fingerprints alone.
    """
    path = track_file(wildcards)["path"]
    return [] if re.search("[{}<>]", path) or is_in_the_future(path) else path


def reading_threads(wildcards):
    return 4 if track_file(wildcards).get("size_mb", 0) > 50 else 1


def snapping_threads(wildcards):
    products = PRODUCTS[wildcards.study]
    files = (products.track_files[key] for key in products.file_keys.get(wildcards.experiment, []))
    return 2 if sum(file.get("size_mb", 0) for file in files) > 50 else 1


def figures_to_draw(names):
    return lambda wildcards: {name: PRODUCTS[wildcards.study].figure(name) for name in names}
