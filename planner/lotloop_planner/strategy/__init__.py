"""Who plans a problem, and how much work each does. Nothing here runs a solver."""
