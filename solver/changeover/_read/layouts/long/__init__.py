"""The long table: a row for each changeover."""
