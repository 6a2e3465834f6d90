"""The command line. Libraries load inside each command, so that `--help` needs none of them."""
