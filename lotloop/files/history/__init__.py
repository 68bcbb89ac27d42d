"""Real demand, from the exports that people have."""
