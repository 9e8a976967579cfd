# Snakemake reads this by itself. A file that a killed run left half written is made again.
rerun-incomplete: true
