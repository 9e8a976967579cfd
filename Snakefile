include: "workflow/Snakefile"


# A Snakefile that only includes another would run nothing.
rule default:
    input:
        rules.all.input,
    default_target: True
