rule lay_out_maze:
    """Junctions, corridors and nest, in mm with y up."""
    input:
        records=RECORDS,
    output:
        maze=f"{STUDY}/maze.json",
    log:
        f"{STUDY}/logs/lay_out_maze.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        settings=settings("arena", "nest", "coordinates"),
        study=lambda wildcards: {key: STUDIES[wildcards.study][key] for key in ("folder", "maze_fingerprint")},
        code=code("lay_out_maze.py"),
    script:
        "../scripts/lay_out_maze.py"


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
    conda:
        ENVIRONMENT
    threads: reading_threads
    resources:
        mem_mb=memory_mb(4),
    params:
        file=track_file,
        settings=lambda wildcards: PRODUCTS[wildcards.study].reading_settings(),
        code=code("ingest.py"),
    script:
        "../scripts/ingest.py"


rule snap:
    """Visits, one junction per step, and each track's turn counts."""
    input:
        files("maze"),
        unpack(lambda wildcards: PRODUCTS[wildcards.study].snap_inputs(wildcards.experiment)),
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
    conda:
        ENVIRONMENT
    threads: snapping_threads
    resources:
        mem_mb=memory_mb(12),
    params:
        experiment=row(
            "calibration",
            "nest",
            "start_s",
            "duration_s",
            "tracks_from_s",
            "tracks_to_s",
            "video_parts",
            "part_length_s",
        ),
        settings=settings(
            "time_step_s",
            "turns_at",
            "cleaning",
            "max_off_maze",
            "snapping",
            "reach_mm",
            "scout_distance_mm",
            "nest_radius_mm",
        ),
        code=code("snap.py"),
    script:
        "../scripts/snap.py"


rule review_tracks:
    """An experiment's visits by name, its ants as they left the nest, and its samples on the maze."""
    input:
        files("maze", "stretches", "visits", "overlays", "qualities", "paths"),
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
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory_mb(20),
    params:
        experiment=row("nest"),
        settings=settings("time_step_s", "scout_distance_mm", "nest_radius_mm"),
        code=code("review_tracks.py"),
    script:
        "../scripts/review_tracks.py"


rule classify:
    """Scouts and recruits."""
    input:
        files("tracks"),
    output:
        roles=f"{STUDY}/roles.parquet",
    log:
        f"{STUDY}/logs/classify.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory_mb(20),
    params:
        settings=settings("scout_distance_mm"),
        code=code("classify.py"),
    script:
        "../scripts/classify.py"


rule review_roles:
    """Each track's role as a table, and where the distances themselves would split."""
    input:
        files("maze", "roles"),
    output:
        table=f"{STUDY}/roles.csv",
        role_split=f"{STUDY}/role_split.csv",
    log:
        f"{STUDY}/logs/review_roles.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory_mb(20),
    params:
        settings=settings("scout_distance_mm", "seed"),
        code=code("review_roles.py"),
    script:
        "../scripts/review_roles.py"


rule tabulate_quality:
    """Each experiment's quality control, as one table."""
    input:
        files("qualities"),
    output:
        quality=report(
            f"{STUDY}/quality.csv", caption="../report/quality.rst", category="{study}", subcategory="Tables"
        ),
    log:
        f"{STUDY}/logs/tabulate_quality.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        settings=settings(),
        code=code("tabulate_quality.py"),
    script:
        "../scripts/tabulate_quality.py"


rule list_doubts:
    """Every doubt about the tracks, and all of a study's warnings gathered by kind."""
    input:
        files("qualities", "trials", "rho"),
        records=RECORDS,
    output:
        doubts=report(
            f"{STUDY}/doubts.csv", caption="../report/doubts.rst", category="{study}", subcategory="Tables"
        ),
        warnings=f"{STUDY}/warnings.json",
    log:
        f"{STUDY}/logs/list_doubts.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        settings=lambda wildcards: PRODUCTS[wildcards.study].doubted(),
        code=code("list_doubts.py"),
    script:
        "../scripts/list_doubts.py"
