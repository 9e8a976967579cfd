# Importing matplotlib costs more than most figures, so a job draws all that become possible together.
for figures_number, (figure_names, figure_studies) in enumerate(figure_jobs(PRODUCTS).items(), 1):

    rule:
        name:
            f"draw_figures_{figures_number}"
        input:
            files(*(source for name in figure_names for source in FIGURES[name])),
        output:
            **{
                f"{name}_png": report(
                    f"{STUDY}/figures/{name}.png",
                    caption=f"../report/figures/{name}.rst",
                    category="{study}",
                    subcategory="Figures",
                    labels={"figure": name},
                )
                for name in figure_names
            },
            **{f"{name}_pdf": f"{STUDY}/figures/{name}.pdf" for name in figure_names},
        log:
            f"{STUDY}/logs/draw_figures/{figure_names[0]}.log",
        wildcard_constraints:
            study=one_of(figure_studies),
        priority: study_priority
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=2000,
        params:
            **python_script("draw_figures.py", *(f"plots/{name}.py" for name in figure_names)),
            figures=figures_to_draw(figure_names),
        shell:
            run_with("figures")


rule write_report:
    """A study's answer and findings on one self-contained page, and its claims as a table."""
    input:
        unpack(lambda wildcards: PRODUCTS[wildcards.study].report_inputs()),
    output:
        page=report(
            f"{STUDY}/report.html", caption="../report/report.rst", category="{study}", subcategory="Report"
        ),
        claims=report(
            f"{STUDY}/claims.csv", caption="../report/claims.rst", category="{study}", subcategory="Tables"
        ),
        summary=f"{STUDY}/summary.json",
    log:
        f"{STUDY}/logs/write_report.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
    params:
        **python_script("write_report.py"),
        settings=lambda wildcards: PRODUCTS[wildcards.study].report_settings(),
        doubted=lambda wildcards: PRODUCTS[wildcards.study].doubted(),
    shell:
        run_with("settings", "doubted")
