"""The moves, their acceptance, cooling, and restarts. `rounds.py` is the way in."""
