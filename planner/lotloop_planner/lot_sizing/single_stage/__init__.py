"""The three searches for plants of one stage. They give published results, and learn no further rules."""
