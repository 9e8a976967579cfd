# How the Snakemake workflow catalog presents this workflow.
usage:
  mandatory-flags:
    desc: >-
      No flag is needed. The rules import the honeywalk library, so install this repository with pip into the
      environment that holds Snakemake. `honeywalk init .` then adds the example studies under data/.
    flags: ""
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
