"""One run as a job, the workers that take it, and the record that it leaves."""
