"""Threads that come and go must not swallow a signal."""

import subprocess
import sys

import pytest

PROGRAM = """
import faulthandler, os, select, signal, threading
from benchfuse.safety.threads import spawn

read, write = os.pipe()
faulthandler.register(signal.SIGTERM, write, all_threads=False)

def churn():
    while True:
        spawn(int).result()

threading.Thread(target=churn, daemon=True).start()
threading.Thread(target=threading.Event().wait, daemon=True).start()
# As on a busy machine, where another thread gets to a signal before the main one does.
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
for _ in range(1000):
    os.kill(os.getpid(), signal.SIGTERM)
    if not select.select([read], [], [], 10)[0]:
        os._exit(1)
    while select.select([read], [], [], 0.001)[0]:
        os.read(read, 1 << 16)
os._exit(0)
"""


@pytest.mark.slow
@pytest.mark.posix
def test_the_tap_hears_every_signal():
    assert subprocess.run([sys.executable, "-c", PROGRAM]).returncode == 0
