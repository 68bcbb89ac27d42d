"""The simulated plant: machines that carry out a plan, and a store that serves demand."""
