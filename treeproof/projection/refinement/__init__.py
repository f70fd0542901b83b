"""The two stages that follow those of the paper: reattachment and repair."""
