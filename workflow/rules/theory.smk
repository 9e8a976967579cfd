THEORY = f"{RESULTS}/theory"
# The tables that each module in honeywalk/theory/tables makes. Each has a job, so they can run side by side.
SPLITTING_TABLES = ("splitting", "splitting_simulated", "splitting_curves", "splitting_curves_simulated")
THEORY_TABLES = {
    "spreading": ["spreading", "spreading_simulated", "propagator"],
    "square": [f"square_{name}" for name in (*SPLITTING_TABLES, "mean", "mean_simulated", "lengths")],
    "honeycomb": [f"honeycomb_{name}" for name in SPLITTING_TABLES],
    "optima": ["persistence", "best_persistence", "resetting", "best_resetting"],
}
THEORY_PATHS = {name: f"{THEORY}/{name}.csv" for names in THEORY_TABLES.values() for name in names}
THEORY_TESTS = {part: f"{THEORY}/tests/{part}.csv" for part in ("spreading", "square", "honeycomb")}
THEORY_FIGURES = ("cells", "propagator", "spreading", "square", "honeycomb", "persistence", "resetting")
THEORY_SIMULATION = {"n_runs": SETTINGS["theory"]["n_simulations"], "seed": SETTINGS["seed"]}

for theory_part in THEORY_TABLES:

    rule:
        name:
            f"tabulate_theory_{theory_part}"
        input:
            records=RECORDS,
        output:
            **{name: THEORY_PATHS[name] for name in THEORY_TABLES[theory_part]},
            **({"tests": THEORY_TESTS[theory_part]} if theory_part in THEORY_TESTS else {}),
        log:
            f"{THEORY}/logs/tabulate_{theory_part}.log",
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=1000,
        params:
            **python_script("theory_tables.py", f"theory/tables/{theory_part}.py"),
            part=theory_part,
            simulation=THEORY_SIMULATION if theory_part in THEORY_TESTS else {},
        shell:
            run_with("part", "simulation")


rule draw_theory:
    """The theory's figures, and whether their simulated dots agree with their exact curves."""
    input:
        **THEORY_PATHS,
        tests=list(THEORY_TESTS.values()),
    output:
        **{
            f"{name}_png": report(
                f"{THEORY}/figures/{name}.png",
                caption=f"../report/theory_{name}.rst",
                category="theory",
                subcategory="Figures",
                labels={"figure": name},
            )
            for name in THEORY_FIGURES
        },
        **{f"{name}_pdf": f"{THEORY}/figures/{name}.pdf" for name in THEORY_FIGURES},
        tests=report(
            f"{THEORY}/simulation_tests.csv",
            caption="../report/theory_tests.rst",
            category="theory",
            subcategory="Tables",
        ),
    log:
        f"{THEORY}/logs/draw.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        **python_script("theory_figures.py"),
    shell:
        run_with()


rule theory:
    """The model alone: all of results/theory."""
    input:
        list(THEORY_PATHS.values()),
        rules.draw_theory.output,


RUN.theory_files = list(map(str, rules.theory.input))


rule spread_walkers:
    """How a study's own walkers would spread on an unbounded honeycomb."""
    input:
        maze=f"{STUDY}/maze.json",
        turning=f"{STUDY}/turning.csv",
    output:
        spreading=f"{STUDY}/spreading.csv",
        png=report(
            f"{STUDY}/figures/spreading.png",
            caption="../report/theory_study_spreading.rst",
            category="{study}",
            subcategory="Figures",
            labels={"figure": "spreading"},
        ),
        pdf=f"{STUDY}/figures/spreading.pdf",
    log:
        f"{STUDY}/logs/spread_walkers.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        **python_script("theory_study_spreading.py"),
        settings=settings("time_step_s"),
    shell:
        run_with("settings")
