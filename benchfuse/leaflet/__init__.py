"""Writes a spec file from the table in a meter's leaflet."""
