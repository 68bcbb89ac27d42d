"""The simulated world: the plant, its demand, and the loop that plans and runs it."""
