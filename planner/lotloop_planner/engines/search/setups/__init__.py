"""Annealing over setups, with an LP that follows every move. `state.py` explains the representation."""
