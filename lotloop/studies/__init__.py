"""Studies made of many runs: comparing policies, and tuning stocks."""
