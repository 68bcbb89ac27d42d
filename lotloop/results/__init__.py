"""What the public functions give, and how each result is saved. Nothing here runs a solver."""
