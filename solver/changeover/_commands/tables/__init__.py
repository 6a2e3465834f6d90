"""`tables`: all of Z, and S_lm for every l."""
