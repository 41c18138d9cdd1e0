"""What one does with a bench: plan, sweep, resume, watch and check."""
