"""What the planner is told and what it answers, and the plant's rules that everyone shares."""
