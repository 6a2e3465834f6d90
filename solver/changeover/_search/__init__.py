"""The loop that joins the stages. Parts are numbered from 0, and times are whole ticks."""
