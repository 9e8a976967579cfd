rule describe_phases:
    """Ants out, items taken, effort and places in each phase, and how the walkers differ in exploration."""
    input:
        requires("ants"),
        files("maze", "ants", "tracks", "counts", "trials", "events", "rho", "expected_ants"),
        steps=each_tracked("steps.parquet"),
    output:
        ants_out=f"{STUDY}/ants_out.csv",
        items_taken=f"{STUDY}/items_taken.csv",
        effort=f"{STUDY}/effort.csv",
        occupancy=f"{STUDY}/occupancy.csv",
        turning_by_phase=f"{STUDY}/turning_by_phase.csv",
    log:
        f"{STUDY}/logs/describe_phases.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
    params:
        **python_script("describe_phases.py"),
        settings=lambda wildcards: PRODUCTS[wildcards.study].phase_settings(),
    shell:
        run_with("settings")
