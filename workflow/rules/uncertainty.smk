rule assess_study:
    """Which conclusions survive, across experiments."""
    input:
        requires("food"),
        sweeps=each_with_food("sweeps.csv"),
        likelihood_by_experiment=each_with_food("likelihood.csv"),
        colonies=each_with_food("colonies.csv"),
        trials=each_with_food("trial.json"),
    output:
        sensitivity=report(
            f"{STUDY}/sensitivity.csv",
            caption="../report/sensitivity.rst",
            category="{study}",
            subcategory="Tables",
        ),
        likelihood=report(
            f"{STUDY}/likelihood.csv",
            caption="../report/likelihood.rst",
            category="{study}",
            subcategory="Tables",
        ),
        sensitivity_time_zero=f"{STUDY}/sensitivity_time_zero.csv",
        sensitivity_threshold=f"{STUDY}/sensitivity_threshold.csv",
        mode_or_mean=f"{STUDY}/mode_or_mean.csv",
        likelihood_by_experiment=f"{STUDY}/likelihood_by_experiment.csv",
        colonies=f"{STUDY}/colonies.csv",
        calibration=f"{STUDY}/calibration.csv",
    log:
        f"{STUDY}/logs/assess_study.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        **python_script("assess_study.py"),
        settings=settings("walk"),
    shell:
        run_with("settings")


rule check_fit:
    """Observed waiting times, turns and spreading against the model's."""
    input:
        maze=f"{STUDY}/maze.json",
        turning=f"{STUDY}/turning.csv",
        roles=f"{STUDY}/roles.parquet",
        steps=each_walked("steps.parquet"),
        view_edge=f"{STUDY}/view_edge.csv",
    output:
        fit=report(f"{STUDY}/fit.csv", caption="../report/fit.rst", category="{study}", subcategory="Tables"),
        fit_points=f"{STUDY}/fit_points.csv",
    log:
        f"{STUDY}/logs/check_fit.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
    params:
        **python_script("check_fit.py"),
        experiments=lambda wildcards: PRODUCTS[wildcards.study].tracked,
        settings=settings("time_step_s", "seed"),
    shell:
        run_with("experiments", "settings")


rule fit_colony_size:
    """Which N the first captures allow and, where it was assumed, what else could explain them."""
    input:
        requires("food"),
        unpack(walk_in_use),
        maze=f"{STUDY}/maze.json",
        turning=f"{STUDY}/turning.csv",
        rho=f"{STUDY}/rho.csv",
        trials=each_with_food("trial.json"),
    output:
        sizes=report(
            f"{STUDY}/n_fit.csv", caption="../report/n_fit.rst", category="{study}", subcategory="Tables"
        ),
        explanations=report(
            f"{STUDY}/n_explanations.csv",
            caption="../report/n_explanations.rst",
            category="{study}",
            subcategory="Tables",
        ),
        points=f"{STUDY}/n_profiles.csv",
        nearer=f"{STUDY}/n_mode_or_mean.csv",
    log:
        f"{STUDY}/logs/fit_colony_size.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
    params:
        **python_script("fit_colony_size.py"),
        tracked=lambda wildcards: PRODUCTS[wildcards.study].tracked,
        settings=settings("time_step_s", "seed", "walk"),
    shell:
        run_with("tracked", "settings")
