"""Write the proofs that `changeover.checker` checks. Nothing here has to be trusted."""
