"""What every command line shares: streams, exit codes, options, progress and output files."""
