rule solve_passage:
    """An experiment's fFPT in each role, and the legs that the strategies need."""
    input:
        maze=f"{STUDY}/maze.json",
        turning=f"{STUDY}/turning.csv",
        rho=f"{STUDY}/rho.csv",
        trial=f"{EXPERIMENT}/trial.json",
    output:
        curves=f"{EXPERIMENT}/ffpt.csv",
        legs=f"{EXPERIMENT}/legs.csv",
    log:
        f"{STUDY}/logs/solve_passage/{{experiment}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
    params:
        settings=settings("time_step_s"),
        code=code("solve_passage.py"),
    script:
        "../scripts/solve_passage.py"


rule draw_passage:
    """An experiment's fFPT against its first capture."""
    input:
        trials=f"{EXPERIMENT}/trial.json",
        curves=f"{EXPERIMENT}/ffpt.csv",
        legs=f"{EXPERIMENT}/legs.csv",
        rho=f"{STUDY}/rho.csv",
    output:
        png=report(
            f"{EXPERIMENT}/ffpt.png",
            caption="../report/ffpt.rst",
            category="{study}",
            subcategory="Experiments",
            labels={"experiment": "{experiment}", "figure": "fFPT"},
        ),
        pdf=f"{EXPERIMENT}/ffpt.pdf",
    log:
        f"{STUDY}/logs/draw_passage/{{experiment}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory_mb(10),
    params:
        settings=settings(),
        code=code("draw_passage.py"),
    script:
        "../scripts/draw_passage.py"
