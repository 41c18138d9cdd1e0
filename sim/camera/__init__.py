"""A camera that looks at the simulated meters."""
