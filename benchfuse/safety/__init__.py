"""All that keeps the output safe. It depends on no run, view or command."""
