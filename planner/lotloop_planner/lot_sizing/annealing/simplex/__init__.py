"""A dual simplex method for piecewise linear costs, whose pivots can be undone. It knows nothing of plants."""
