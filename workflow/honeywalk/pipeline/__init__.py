"""What the rules need: the plan, each study's files, fingerprints, starting a job, and a run's messages."""
