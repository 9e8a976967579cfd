"""Quality control: finds, reports and mends the faults of real tracking. See docs/doubts.md."""
