"""From a `Problem` to the linear programme and the annealer's tables, and from their values back to a plan."""
