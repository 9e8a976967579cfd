include: "workflow/Snakefile"


# A Snakefile that only includes another would run nothing.
rule default:
    default_target: True
    input:
        rules.all.input,
