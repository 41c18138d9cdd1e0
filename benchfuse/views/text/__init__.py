"""Prose and tables for a terminal."""
