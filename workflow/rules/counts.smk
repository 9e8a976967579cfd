rule read_counts:
    """The ants counted in the study's trials and in its reference trials, each from its time zero."""
    input:
        requires("counts"),
        ants=lambda wildcards: PRODUCTS[wildcards.study].count_inputs(),
        records=RECORDS,
    output:
        counts=f"{STUDY}/counts.json",
    log:
        f"{STUDY}/logs/read_counts.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
    params:
        **python_script("read_counts.py"),
        settings=settings("time_zero"),
        study=lambda wildcards: PRODUCTS[wildcards.study].count_sources(),
    shell:
        run_with("settings", "study")
