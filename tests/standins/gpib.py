"""A stand-in for linux-gpib's C module: as much of it as pyvisa-py uses."""


class GpibError(Exception):
    pass


def version():
    return "stand-in"
