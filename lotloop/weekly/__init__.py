"""The simulated policy on the real plant: a state is built from `today`, and replanned as a run would."""
