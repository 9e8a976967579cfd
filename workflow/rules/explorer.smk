rule write_explorer:
    """A study's predictions for any target, and a replay of its tracks, on one self-contained page."""
    input:
        unpack(saved_walks),
        files("best_walk", "streams", "forecasts"),
        maze=f"{STUDY}/maze.json",
        turning=f"{STUDY}/turning.csv",
        rho=where(has("food"), f"{STUDY}/rho.csv"),
        trials=each_with_food("trial.json"),
        doubts=f"{STUDY}/doubts.csv",
        replays=each_tracked("replay.parquet"),
        visits=each_tracked("visits.parquet"),
    output:
        page=report(
            f"{STUDY}/explore.html",
            caption="../report/explorer.rst",
            category="{study}",
            subcategory="Report",
        ),
    log:
        f"{STUDY}/logs/write_explorer.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
    params:
        **python_script("write_explorer.py"),
        settings=lambda wildcards: PRODUCTS[wildcards.study].explorer_settings(),
    shell:
        run_with("settings")
