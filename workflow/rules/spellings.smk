# Where both spellings are one file, a link would take the result's place.
if OTHER_SPELLINGS and tells_spellings_apart(Path(RESULTS)):

    rule link_other_spelling:
        """A link to a result, for a target whose accents were typed in decomposed Unicode."""
        input:
            lambda wildcards: f"{RESULTS}/{composed(wildcards.spelt)}/{composed(wildcards.result)}",
        output:
            f"{RESULTS}/{{spelt}}/{{result}}",
        wildcard_constraints:
            spelt=one_of(OTHER_SPELLINGS),
        localrule: True
        params:
            target=lambda wildcards, input, output: os.path.relpath(input[0], Path(output[0]).parent),
        shell:
            "ln -s {params.target:q} {output:q}"
