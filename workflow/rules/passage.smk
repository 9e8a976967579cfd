rule solve_passage:
    """An experiment's captures and N, its fFPT in each role, the strategies' legs, and how sure they are."""
    input:
        requires("food"),
        unpack(walk_in_use),
        events=where(has("truth"), f"{EXPERIMENT}/simulated_food_events.csv"),
        ants=where(has("tracks"), f"{EXPERIMENT}/ants.csv"),
        visits=where(times_arrivals, f"{EXPERIMENT}/visits.parquet"),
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
            "first_count_s",
            "colony",
            "layout",
            "practice",
        ),
        settings=settings("assumed_ants", "time_step_s", "captures", "time_zero", "seed", "walk", "unit"),
    shell:
        run_with("experiment", "settings")


rule predict_first_captures:
    """Every experiment's first capture under any one of the walks that are fitted to visits."""
    input:
        requires("food"),
        unpack(saved_walks),
        walk_draws=f"{STUDY}/walk_draws.json",
        walks=f"{STUDY}/walks.csv",
        view_edge=f"{STUDY}/view_edge.csv",
        maze=f"{STUDY}/maze.json",
        rho=f"{STUDY}/rho.csv",
        trials=each_with_food("trial.json"),
    output:
        table=report(
            f"{STUDY}/first_capture_{{walk}}.csv",
            caption="../report/first_capture_by_walk.rst",
            category="{study}",
            subcategory="Tables",
        ),
        races=f"{STUDY}/race_{{walk}}.json",
    log:
        f"{STUDY}/logs/predict_first_captures/{{walk}}.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
    params:
        **python_script("predict_first_captures.py"),
        walk=lambda wildcards: wildcards.walk,
        settings=settings("seed"),
    shell:
        run_with("walk", "settings")
