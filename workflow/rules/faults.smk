# A faulty study has no jobs. A target that needs one waits for a job that fails, so that the run builds what
# it can and then ends with status 1.
if FAULTS:

    rule refuse_study:
        """Fails, and lists the problems unless the end of the run will."""
        input:
            unpack(refusal_inputs),
        output:
            f"{REFUSALS}/{{refusal}}.mended",
        retries: 0
        localrule: True
        shell:
            'test -n "${{HONEYWALK_GATHERS_WARNINGS-}}" || cat {input.problems:q} >&2; exit 1'

    rule result_of_faulty_study:
        """Never starts, so an earlier result is left in place."""
        input:
            lambda wildcards: refusal([wildcards.faulty]),
        output:
            f"{RESULTS}/{{faulty}}/{{result}}",
        wildcard_constraints:
            faulty=one_of(name for name in FAULTS if name != "theory" and not re.search("[{}<>]", name)),
        localrule: True
        shell:
            "exit 1"
