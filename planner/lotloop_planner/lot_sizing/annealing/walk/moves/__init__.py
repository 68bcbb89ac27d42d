"""The annealer's neighbourhood. A move only edits entries: `propose.py` lists them all."""
