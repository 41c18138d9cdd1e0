"""Every figure, for --plot and for the report."""
