"""A folder for each command. Libraries load inside the commands, so `--help` needs none."""
