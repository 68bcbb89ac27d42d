"""The loop: forecast, plan, freeze, execute, measure."""
