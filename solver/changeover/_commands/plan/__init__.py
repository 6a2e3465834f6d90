"""From the best orders to a production plan.

`plant` reads the plant file, `plan` solves each machine, `machine_cycle` lays an order out in
time, and `bottleneck` compares the machines.
"""
