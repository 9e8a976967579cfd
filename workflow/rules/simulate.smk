rule simulate_trial:
    """A trial's raw tracks and food events, from a known truth."""
    input:
        requires("truth"),
        maze=f"{STUDY}/maze.json",
    output:
        tracks=f"{EXPERIMENT}/simulated_tracks.csv",
        events=f"{EXPERIMENT}/simulated_food_events.csv",
        roles=f"{EXPERIMENT}/simulated_roles.csv",
    log:
        f"{STUDY}/logs/simulate_trial/{{experiment}}.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        **python_script("simulate_trial.py"),
        experiment=row("patches", "start_s", "duration_s", "nest"),
        settings=settings("simulation", "seed", "time_step_s"),
    shell:
        run_with("experiment", "settings")


rule compare_with_truth:
    """True against assigned roles, and true against estimated values."""
    input:
        requires("truth"),
        roles=f"{STUDY}/roles.parquet",
        true_roles=each_tracked("simulated_roles.csv"),
        rho=where(has("food"), f"{STUDY}/rho.csv"),
    output:
        truth_roles=f"{STUDY}/truth_roles.csv",
        truth_estimates=f"{STUDY}/truth_estimates.csv",
    log:
        f"{STUDY}/logs/compare_with_truth.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory_mb(10),
    params:
        **python_script("compare_with_truth.py"),
        settings=settings("simulation"),
    shell:
        run_with("settings")
