"""A meter and a calibrator written to the first release's docs/drivers.md. Never edit this file."""

from decimal import Decimal

from benchfuse import Identity, InstrumentError, Reading
from benchfuse.bench.protocols import Meter, Setup, Source

terminals = {"volts": Decimal(0), "on": False}


class OldMeter(Meter):
    def __init__(self, setup: Setup):
        self.setup, self.timeout = setup, setup.timeout or 1
        assert (setup.name, setup.spec, setup.address) != (setup.baud, setup.range, setup.options)

    def connect(self):
        return Identity()

    def discard(self):
        pass

    def read(self):
        self.setup.check_cancelled()
        return Reading(terminals["volts"] * terminals["on"])

    def close(self):
        pass


class OldSource(Source):
    timeout = 1

    def __init__(self, setup):
        pass

    def connect(self):
        self.standby()
        return Identity()

    def standby(self):
        terminals["on"] = False

    def limits(self):
        return Decimal(-20), Decimal(20)

    def program(self, volts):
        assert type(volts) is Decimal
        terminals["volts"] = volts

    def operate(self):
        terminals["on"] = True

    def settled(self):
        return True

    def confirm(self, volts):
        if terminals != {"volts": volts, "on": True}:
            raise InstrumentError("the output has changed")

    def close(self):
        pass
