"""Run as a script: runs its arguments as a program, and ends it when standard input closes.

The system closes that pipe however the parent dies, even by `kill -9`. A program that is waiting
for a silent meter would never notice by itself.
"""

import os
import subprocess
import sys
import threading

_GRACE = 0.5


def _end_with_parent(child: "subprocess.Popen[bytes]") -> None:
    os.read(0, 1)
    child.terminate()
    try:
        child.wait(_GRACE)
    except subprocess.TimeoutExpired:
        child.kill()


def main() -> int:
    # sigrok-cli stops at any key, and takes an empty input for one. This pipe stays silent.
    try:
        child = subprocess.Popen(sys.argv[1:], stdin=subprocess.PIPE)
    except OSError as error:
        print(error, file=sys.stderr)
        return 1
    threading.Thread(target=_end_with_parent, args=[child], daemon=True).start()
    return child.wait()


if __name__ == "__main__":
    sys.exit(main())
