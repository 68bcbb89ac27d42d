"""Annealing over lists of jobs. `state.py` explains the representation."""
