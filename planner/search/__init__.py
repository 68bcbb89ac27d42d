"""The compiled annealer. `state.py` explains its representation."""
