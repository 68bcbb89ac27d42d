"""A whole plant, planned in steps: the setups for a simpler problem first, and then the rules that it left out."""
