rule fit_streams:
    """The rates at which ants leave the nest, before and after food is found, from tracks or counts."""
    input:
        requires("departures"),
        unpack(forecast_walk_inputs),
        files("counts", "trials", "ants"),
    output:
        streams=f"{STUDY}/streams.json",
        expected_ants=f"{STUDY}/expected_ants.csv",
    log:
        f"{STUDY}/logs/fit_streams.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
    params:
        **python_script("fit_streams.py"),
        settings=lambda wildcards: PRODUCTS[wildcards.study].forecast_settings(),
    shell:
        run_with("settings")


rule forecast:
    """Each trial's first and second capture from all but its own, and the accounts of the second."""
    input:
        requires("food"),
        unpack(forecast_walk_inputs),
        files("streams", "trials", "ants"),
    output:
        forecasts=report(
            f"{STUDY}/forecasts.csv",
            caption="../report/forecasts.rst",
            category="{study}",
            subcategory="Tables",
        ),
        second_capture=report(
            f"{STUDY}/second_capture.csv",
            caption="../report/second_capture.rst",
            category="{study}",
            subcategory="Tables",
        ),
        by_found=f"{STUDY}/forecasts_by_found.csv",
        curves=f"{STUDY}/forecast_curves.json",
    log:
        f"{STUDY}/logs/forecast.log",
    priority: study_priority
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
    params:
        **python_script("forecast.py"),
        settings=lambda wildcards: PRODUCTS[wildcards.study].forecast_settings(),
    shell:
        run_with("settings")
