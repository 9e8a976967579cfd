"""From a tracker's file to turn counts."""
