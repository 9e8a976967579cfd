rule answer_questions:
    """For trials of one animal each: their moves against chance, and against practice."""
    input:
        requires("runs"),
        files("maze", "trials", "visits", "fitted_walks"),
    output:
        trial_moves=f"{STUDY}/trial_moves.csv",
        trial_tests=report(
            f"{STUDY}/trial_tests.csv",
            caption="../report/trial_tests.rst",
            category="{study}",
            subcategory="Tables",
        ),
        arrival_shares=f"{STUDY}/arrival_shares.csv",
        learning=f"{STUDY}/learning.csv",
    log:
        f"{STUDY}/logs/answer_questions.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory_mb(40),
    params:
        **python_script("answer_questions.py"),
        settings=lambda wildcards: PRODUCTS[wildcards.study].answer_settings(),
    shell:
        run_with("settings")
