"""Hides the real one, which pyvisa-py would prefer, and which could reach a real bus."""

raise ImportError("hidden by the stand-ins")
