rule compare_captures:
    """Mode, median and mean against the first capture, and each variant against both."""
    input:
        requires("food"),
        trials=each_with_food("trial.json"),
        legs=each_with_food("legs.csv"),
        first_rows=each_with_food("first_capture.csv"),
        rho=f"{STUDY}/rho.csv",
    output:
        first_capture=report(
            f"{STUDY}/first_capture.csv",
            caption="../report/first_capture.rst",
            category="{study}",
            subcategory="Tables",
        ),
        strategies=report(
            f"{STUDY}/strategies.csv",
            caption="../report/strategies.rst",
            category="{study}",
            subcategory="Tables",
        ),
    log:
        f"{STUDY}/logs/compare_captures.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        **python_script("compare_captures.py"),
        settings=settings("walk"),
    shell:
        run_with("settings")


rule compare_variants:
    """L2 across experiments, and the Wilcoxon tests."""
    input:
        strategies=f"{STUDY}/strategies.csv",
    output:
        l2=report(f"{STUDY}/l2.csv", caption="../report/l2.rst", category="{study}", subcategory="Tables"),
        wilcoxon=report(
            f"{STUDY}/wilcoxon.csv",
            caption="../report/wilcoxon.rst",
            category="{study}",
            subcategory="Tables",
        ),
    log:
        f"{STUDY}/logs/compare_variants.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        **python_script("compare_variants.py"),
        settings=settings("walk"),
    shell:
        run_with("settings")


rule compare_groups:
    """Each quantity between every two groups, with the colony or else the experiment as the unit."""
    input:
        files("effort"),
        maze=f"{STUDY}/maze.json",
        roles=where(has("tracks"), f"{STUDY}/roles.parquet"),
        visits=each_walked("visits.parquet"),
        fitted_walks=where(has("tracks"), f"{STUDY}/fitted_walks.json"),
        trials=each_with_food("trial.json"),
    output:
        groups=report(
            f"{STUDY}/groups.csv", caption="../report/groups.rst", category="{study}", subcategory="Tables"
        ),
        group_units=f"{STUDY}/group_units.csv",
    log:
        f"{STUDY}/logs/compare_groups.log",
    wildcard_constraints:
        study=one_of(name for name, products in PRODUCTS.items() if products.having["groups"]),
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory_mb(40),
    params:
        **python_script("compare_groups.py"),
        settings=lambda wildcards: PRODUCTS[wildcards.study].group_settings(),
    shell:
        run_with("settings")
