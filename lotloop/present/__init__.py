"""The real plant as `today` describes it, as the state from which a plan or a run starts."""
