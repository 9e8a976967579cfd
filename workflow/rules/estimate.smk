rule estimate_turning:
    """r, l, b, c for each role, pooled over the experiments."""
    input:
        roles=where(has("estimates"), f"{STUDY}/roles.parquet"),
        maze=f"{STUDY}/maze.json",
        records=RECORDS,
    output:
        turning=report(
            f"{STUDY}/turning.csv", caption="../report/turning.rst", category="{study}", subcategory="Tables"
        ),
        turning_draws=f"{STUDY}/turning_draws.csv",
        turning_by_threshold=f"{STUDY}/turning_by_threshold.csv",
    log:
        f"{STUDY}/logs/estimate_turning.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory_mb(20),
    params:
        **python_script("estimate_turning.py"),
        colonies=lambda wildcards: PRODUCTS[wildcards.study].colonies,
        settings=settings("walkers", "scout_distance_mm", "seed", "n_draws"),
    shell:
        run_with("colonies", "settings")


rule estimate_turning_by_experiment:
    """r, l, b, c from each experiment alone."""
    input:
        maze=f"{STUDY}/maze.json",
        roles=where(has("tracks"), f"{STUDY}/roles.parquet"),
        records=RECORDS,
    output:
        turning_by_experiment=f"{STUDY}/turning_by_experiment.csv",
    log:
        f"{STUDY}/logs/estimate_turning_by_experiment.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory_mb(20),
    params:
        **python_script("estimate_turning_by_experiment.py"),
        experiments=lambda wildcards: PRODUCTS[wildcards.study].tracked,
        settings=settings("seed"),
    shell:
        run_with("experiments", "settings")


rule estimate_rho:
    """The capture probability."""
    input:
        unpack(lambda wildcards: PRODUCTS[wildcards.study].rho_inputs()),
        records=RECORDS,
    output:
        rho=report(f"{STUDY}/rho.csv", caption="../report/rho.rst", category="{study}", subcategory="Tables"),
    log:
        f"{STUDY}/logs/estimate_rho.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory_mb(5),
    params:
        **python_script("estimate_rho.py"),
        records=lambda wildcards: PRODUCTS[wildcards.study].food_records(),
        colonies=lambda wildcards: PRODUCTS[wildcards.study].colonies,
        only_arrivals=lambda wildcards: PRODUCTS[wildcards.study].only_arrivals,
        settings=settings("rho", "assumed_rho", "time_step_s"),
    shell:
        run_with("records", "colonies", "only_arrivals", "settings")


rule fit_walk:
    """Each of the study's walks for each role, and how well it predicts held-out animals."""
    input:
        maze=f"{STUDY}/maze.json",
        roles=f"{STUDY}/roles.parquet",
        visits=each_walked("visits.parquet"),
    output:
        **{f"{kind}_walks": f"{STUDY}/{kind}_walks.json" for kind in RUN.saved_walks},
        walks=report(
            f"{STUDY}/walks.csv", caption="../report/walks.rst", category="{study}", subcategory="Tables"
        ),
        passages=f"{STUDY}/walk_passages.csv",
        preferences=f"{STUDY}/walk_preferences.csv",
        modes=f"{STUDY}/walk_modes.csv",
        visit_modes=f"{STUDY}/visit_modes.csv",
        view_edge=f"{STUDY}/view_edge.csv",
        draws=f"{STUDY}/walk_draws.json",
        best_walk=f"{STUDY}/best_walk.json",
    log:
        f"{STUDY}/logs/fit_walk.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory_mb(40),
    params:
        **python_script("fit_walk.py"),
        settings=lambda wildcards: PRODUCTS[wildcards.study].walk_settings(),
    shell:
        run_with("settings")
