"""JSON and CSV. Nothing is rounded, and keys are only ever added."""
