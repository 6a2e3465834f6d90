"""What every layer shares: the problem, options, task, result, ticks, clock and errors."""
