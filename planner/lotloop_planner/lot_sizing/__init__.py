"""How much is made and bought in each period, and in which order: the engines, and how they take turns."""
