"""The bench in Python. Like the command line, it is a front end to `runs`."""
