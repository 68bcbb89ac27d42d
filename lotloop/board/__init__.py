"""The planning board: today's plan, served on loopback for one planner to edit."""
