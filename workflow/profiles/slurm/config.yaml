# snakemake --profile workflow/profiles/slurm
# Needs snakemake-executor-plugin-slurm. docs/cluster.md says how to name an account and a partition.
executor: slurm
jobs: 50
cores: 4 # of one Slurm job; a group's steps take turns on them
latency-wait: 60 # a shared file system can be slow to show a new file
retries: 2 # rules whose memory grows with their input ask for twice as much each time
rerun-incomplete: true

# Minutes for one step. A group asks for the sum over the steps that run in turn.
default-resources:
  runtime: 5
set-resources:
  ingest: { runtime: 15 }
  snap: { runtime: 15 }
  work_batch: { runtime: 60 }
  solve_passage: { runtime: 15 }
  fit_walk: { runtime: 15 }
  predict_first_captures: { runtime: 60 }
  describe_phases: { runtime: 15 }
  check_fit: { runtime: 15 }
  map_food: { runtime: 60 }
  count_trials: { runtime: 60 }
  tabulate_theory_spreading: { runtime: 60 }
  tabulate_theory_square: { runtime: 60 }
  tabulate_theory_honeycomb: { runtime: 60 }

# Most steps take seconds, less than a wait in the queue, so each stage is submitted in batches.
# A group needs only the groups above it, so no two batches can wait for each other.
# A rule whose memory comes from memory_mb() must not share a group with the maker of its input:
# that input has no size yet, and Snakemake would leave the rule's memory out of the request.
groups:
  - lay_out_maze=maze

  - simulate_trial=simulate

  - ingest=read

  - snap=snap

  - cut_tracks=cut

  - work_batch=batch

  - classify=observe
  - estimate_rho=observe
  - read_counts=observe
  - review_tracks=observe
  - tabulate_quality=observe

  - check_fit=estimate
  - compare_with_truth=estimate
  - estimate_turning=estimate
  - estimate_turning_by_experiment=estimate
  - fit_walk=estimate
  - review_roles=estimate
  - spread_walkers=estimate

  - solve_passage=solve

  - answer_questions=report
  - assess_study=report
  - compare_captures=report
  - compare_variants=report
  - describe_phases=report
  - fit_colony_size=report
  - fit_streams=report
  - forecast=report
  - list_doubts=report
  - predict_first_captures=report

  - write_explorer=pages
  - write_report=pages

  - draw_theory=theory
  - tabulate_theory_honeycomb=theory
  - tabulate_theory_optima=theory
  - tabulate_theory_spreading=theory
  - tabulate_theory_square=theory

# How many unconnected pieces of a group go into one Slurm job.
group-components:
  - maze=20
  - simulate=20
  - read=8
  - snap=8
  - cut=40
  - batch=4
  - observe=40
  - estimate=8
  - solve=40
