rule solve_passage:
    """An experiment's captures and N, its fFPT in each role, the strategies' legs, and how sure they are."""
    input:
        requires("food"),
        events=where(has("truth"), f"{EXPERIMENT}/simulated_food_events.csv"),
        ants=where(has("tracks"), f"{EXPERIMENT}/ants.csv"),
        spans=where(counts_or_times_ants, f"{EXPERIMENT}/spans.parquet"),
        visits=where(counts_or_times_ants, f"{EXPERIMENT}/visits.parquet"),
        fitted_walks=where(uses_fitted_walk, f"{STUDY}/fitted_walks.json"),
        maze=f"{STUDY}/maze.json",
        turning=f"{STUDY}/turning.csv",
        turning_draws=f"{STUDY}/turning_draws.csv",
        turning_by_threshold=f"{STUDY}/turning_by_threshold.csv",
        rho=f"{STUDY}/rho.csv",
    output:
        trials=f"{EXPERIMENT}/trial.json",
        curves=f"{EXPERIMENT}/ffpt.csv",
        legs=f"{EXPERIMENT}/legs.csv",
        first_capture=f"{EXPERIMENT}/first_capture.csv",
        intervals=f"{EXPERIMENT}/intervals.csv",
        sweeps=f"{EXPERIMENT}/sweeps.csv",
        scores=f"{EXPERIMENT}/likelihood.csv",
        colonies=f"{EXPERIMENT}/colonies.csv",
        races=f"{EXPERIMENT}/race.json",
        png=report(
            f"{EXPERIMENT}/ffpt.png",
            caption="../report/ffpt.rst",
            category="{study}",
            subcategory="Experiments",
            labels={"experiment": "{experiment}", "figure": "fFPT"},
        ),
        pdf=f"{EXPERIMENT}/ffpt.pdf",
    log:
        f"{STUDY}/logs/solve_passage/{{experiment}}.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
    params:
        **python_script("solve_passage.py"),
        experiment=row(
            "patches",
            "n_ants",
            "start_s",
            "duration_s",
            "nest",
            "tracks_from_s",
            "tracks_to_s",
            "departures",
        ),
        settings=settings("assumed_ants", "time_step_s", "captures", "seed", "walk"),
    shell:
        run_with("experiment", "settings")


rule solve_fitted:
    """Every experiment's first capture under the fitted walks."""
    input:
        files("maze", "turning", "rho", "trials", "fitted_walks", "walk_draws"),
    output:
        table=report(
            f"{STUDY}/first_capture_fitted.csv",
            caption="../report/first_capture_fitted.rst",
            category="{study}",
            subcategory="Tables",
        ),
        races=f"{STUDY}/race_fitted.json",
    log:
        f"{STUDY}/logs/solve_fitted.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
    params:
        **python_script("solve_fitted.py"),
        settings=settings("seed"),
    shell:
        run_with("settings")
