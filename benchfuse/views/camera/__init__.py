"""The page on which a camera is aimed and its displays are marked."""
