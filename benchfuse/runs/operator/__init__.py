"""What a run asks of the person at the bench."""
