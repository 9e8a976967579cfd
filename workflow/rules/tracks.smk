rule lay_out_maze:
    """Junctions, corridors and nest, in mm with y up."""
    input:
        records=RECORDS,
    output:
        maze=f"{STUDY}/maze.json",
    log:
        f"{STUDY}/logs/lay_out_maze.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        **python_script("lay_out_maze.py"),
        settings=settings("arena", "nest", "coordinates"),
        study=lambda wildcards: {key: STUDIES[wildcards.study][key] for key in ("folder", "maze_fingerprint")},
    shell:
        run_with("settings", "study")


rule ingest:
    """One tracker's file as ant, time_s, x, y."""
    input:
        file=track_input,
        records=RECORDS,
    output:
        samples=f"{STUDY}/tracks/{{file}}.arrow",
        summary=f"{STUDY}/tracks/{{file}}.json",
    log:
        f"{STUDY}/logs/ingest/{{file}}.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: reading_threads
    resources:
        mem_mb=memory_mb(4),
    params:
        **python_script("ingest.py"),
        file=track_file,
        settings=lambda wildcards: PRODUCTS[wildcards.study].reading_settings(),
    shell:
        run_with("file", "settings")


rule snap:
    """Visits, one junction per step, and each track's turn counts."""
    input:
        requires("tracks"),
        maze=f"{STUDY}/maze.json",
        samples=each_track_file("arrow"),
        summaries=each_track_file("json"),
    output:
        steps=f"{EXPERIMENT}/steps.parquet",
        tracks=f"{EXPERIMENT}/tracks.parquet",
        visits=f"{EXPERIMENT}/visits.parquet",
        stretches=f"{EXPERIMENT}/stretches.parquet",
        path=f"{EXPERIMENT}/path.parquet",
        overlay=f"{EXPERIMENT}/overlay.parquet",
        replay=f"{EXPERIMENT}/replay.parquet",
        quality=f"{EXPERIMENT}/quality.json",
    log:
        f"{STUDY}/logs/snap/{{experiment}}.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: snapping_threads
    resources:
        mem_mb=memory_mb(12),
    params:
        **python_script("snap.py"),
        experiment=row(
            "calibration",
            "nest",
            "layout",
            "start_s",
            "duration_s",
            "tracks_from_s",
            "tracks_to_s",
            "video_parts",
            "part_length_s",
        ),
        shared=lambda wildcards: PRODUCTS[wildcards.study].shares_tracks,
        settings=settings(*SNAPPING),
    shell:
        run_with("experiment", "shared", "settings")


rule review_tracks:
    """An experiment's visits by name, its ants as they left the nest, and its samples on the maze."""
    input:
        maze=f"{STUDY}/maze.json",
        stretches=f"{EXPERIMENT}/stretches.parquet",
        visits=f"{EXPERIMENT}/visits.parquet",
        overlays=f"{EXPERIMENT}/overlay.parquet",
        qualities=f"{EXPERIMENT}/quality.json",
        paths=f"{EXPERIMENT}/path.parquet",
    output:
        visit_table=f"{EXPERIMENT}/visits.csv",
        ants=f"{EXPERIMENT}/ants.csv",
        png=report(
            f"{EXPERIMENT}/quality.png",
            caption="../report/overlay.rst",
            category="{study}",
            subcategory="Experiments",
            labels={"experiment": "{experiment}", "figure": "overlay"},
        ),
        pdf=f"{EXPERIMENT}/quality.pdf",
    log:
        f"{STUDY}/logs/review_tracks/{{experiment}}.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory_mb(20),
    params:
        **python_script("review_tracks.py"),
        experiment=row("nest", "layout"),
        settings=settings("time_step_s", "scout_distance_mm", "nest_radius_mm"),
    shell:
        run_with("experiment", "settings")


rule cut_tracks:
    """An experiment's tracks up to its first capture, under `estimate_from: exploration`."""
    input:
        requires("cut"),
        maze=f"{STUDY}/maze.json",
        events=where(has("truth"), f"{EXPERIMENT}/simulated_food_events.csv"),
        steps=f"{EXPERIMENT}/steps.parquet",
        tracks=f"{EXPERIMENT}/tracks.parquet",
        visits=f"{EXPERIMENT}/visits.parquet",
    output:
        steps=f"{EXPERIMENT}/exploration_steps.parquet",
        tracks=f"{EXPERIMENT}/exploration_tracks.parquet",
        visits=f"{EXPERIMENT}/exploration_visits.parquet",
    log:
        f"{STUDY}/logs/cut_tracks/{{experiment}}.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory_mb(20),
    params:
        **python_script("cut_tracks.py"),
        experiment=row("patches", "nest", "start_s", "duration_s", "tracks_from_s", "tracks_to_s"),
        settings=settings("time_step_s", "captures"),
    shell:
        run_with("experiment", "settings")


rule classify:
    """Scouts and recruits."""
    input:
        requires("tracks"),
        tracks=each_walked("tracks.parquet"),
    output:
        roles=f"{STUDY}/roles.parquet",
    log:
        f"{STUDY}/logs/classify.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory_mb(20),
    params:
        **python_script("classify.py"),
        settings=settings("scout_distance_mm"),
    shell:
        run_with("settings")


rule review_roles:
    """Each track's role as a table, and where the distances themselves would split."""
    input:
        maze=f"{STUDY}/maze.json",
        roles=f"{STUDY}/roles.parquet",
    output:
        table=f"{STUDY}/roles.csv",
        role_split=f"{STUDY}/role_split.csv",
    log:
        f"{STUDY}/logs/review_roles.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory_mb(20),
    params:
        **python_script("review_roles.py"),
        settings=settings("scout_distance_mm", "seed"),
    shell:
        run_with("settings")


rule tabulate_quality:
    """Each experiment's quality control, as one table."""
    input:
        requires("tracks"),
        qualities=each_tracked("quality.json"),
    output:
        quality=report(
            f"{STUDY}/quality.csv", caption="../report/quality.rst", category="{study}", subcategory="Tables"
        ),
    log:
        f"{STUDY}/logs/tabulate_quality.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        **python_script("tabulate_quality.py"),
        settings=settings(),
    shell:
        run_with("settings")


rule list_doubts:
    """Every doubt about the tracks, and all of a study's warnings gathered by kind."""
    input:
        qualities=each_tracked("quality.json"),
        trials=each_with_food("trial.json"),
        rho=where(has("food"), f"{STUDY}/rho.csv"),
        view_edge=where(has("tracks"), f"{STUDY}/view_edge.csv"),
        records=RECORDS,
    output:
        doubts=report(
            f"{STUDY}/doubts.csv", caption="../report/doubts.rst", category="{study}", subcategory="Tables"
        ),
        warnings=f"{STUDY}/warnings.json",
    log:
        f"{STUDY}/logs/list_doubts.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        **python_script("list_doubts.py"),
        settings=lambda wildcards: PRODUCTS[wildcards.study].doubted(),
    shell:
        run_with("settings")


rule work_batch:
    """Under `per_experiment: false`, many experiments' visits, ants and trials, each in one file."""
    input:
        unpack(lambda wildcards: PRODUCTS[wildcards.study].batch_inputs()),
    output:
        steps=f"{BATCH}/steps.parquet",
        tracks=f"{BATCH}/tracks.parquet",
        visits=f"{BATCH}/visits.parquet",
        replay=f"{BATCH}/replay.parquet",
        exploration_steps=f"{BATCH}/exploration_steps.parquet",
        exploration_tracks=f"{BATCH}/exploration_tracks.parquet",
        exploration_visits=f"{BATCH}/exploration_visits.parquet",
        ants=f"{BATCH}/ants.csv",
        quality=f"{BATCH}/quality.json",
        trials=f"{BATCH}/trial.json",
    log:
        f"{STUDY}/logs/work_batch/{{batch}}.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: 2 ** (attempt - 1) * (2000 + 12 * batch_of(wildcards)["size_mb"]),
    params:
        **python_script("work_batch.py"),
        batch=batch_of,
        settings=settings(
            *SNAPPING, "tracks", "captures", "time_zero", "assumed_ants", "estimate_from", "unit"
        ),
    shell:
        run_with("batch", "settings")
