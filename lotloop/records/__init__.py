"""The real plant, from its records: its books, the figures that fit it, and how like it the simulated plant is."""
