"""Writes a spec file from the table in a meter's leaflet.

`table` gives its lines, `gathering` reads them as ranges, `drafts` joins those with what is known
of the model, and `new_spec` writes the file.
"""
