# Runs snakemake with a few lines of progress. For one result: make TARGETS=results/maze/report.html
CORES ?= 8

.PHONY: run
run:
	@HONEYWALK_PROGRESS=compact snakemake --cores $(CORES) $(TARGETS)
