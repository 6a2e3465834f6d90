"""`plan`: from the best orders to batches, machine cycles, capacity and the bottleneck."""
