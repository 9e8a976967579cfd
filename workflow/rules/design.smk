rule map_food:
    """For food on each hexagon, the modal capture time and the chance of a find."""
    input:
        unpack(walk_in_use),
        trials=each_with_food("trial.json"),
        maze=f"{STUDY}/maze.json",
        turning=f"{STUDY}/turning.csv",
        rho=f"{STUDY}/rho.csv",
    output:
        table=f"{STUDY}/design/map.csv",
        png=report(
            f"{STUDY}/design/map.png",
            caption="../report/design_map.rst",
            category="{study}",
            subcategory="Design",
        ),
        pdf=f"{STUDY}/design/map.pdf",
    log:
        f"{STUDY}/logs/map_food.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        **python_script("map_food.py"),
        settings=settings("design", "assumed_ants", "time_step_s", "seed", "walk"),
    shell:
        run_with("settings")


rule count_trials:
    """How many trials tell the two strategies apart."""
    input:
        unpack(walk_in_use),
        trials=each_with_food("trial.json"),
        maze=f"{STUDY}/maze.json",
        turning=f"{STUDY}/turning.csv",
        rho=f"{STUDY}/rho.csv",
    output:
        table=f"{STUDY}/design/power.csv",
        needed=f"{STUDY}/design/trials_needed.csv",
        png=report(
            f"{STUDY}/design/power.png",
            caption="../report/design_power.rst",
            category="{study}",
            subcategory="Design",
        ),
        pdf=f"{STUDY}/design/power.pdf",
    log:
        f"{STUDY}/logs/count_trials.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
    params:
        **python_script("count_trials.py"),
        settings=settings("design", "assumed_ants", "time_step_s", "seed", "walk"),
    shell:
        run_with("settings")


DESIGNS = [
    *expand(rules.map_food.output, study=STUDIES),
    *expand(rules.count_trials.output, study=[name for name in STUDIES if PRODUCTS[name].has_two_patches]),
]


rule design:
    """Optional: plans for the next experiment, in every study."""
    input:
        DESIGNS,
        refusal(FAULTS, after=DESIGNS),
