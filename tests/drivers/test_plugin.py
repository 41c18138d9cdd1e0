import contextlib
import json
import os
import socketserver
import subprocess
import threading
import tomllib

from benchmarks.served import BENCHFUSE
from tests.support import EXAMPLES, ROOT

PLUGIN = EXAMPLES / "driver"


class Toy(socketserver.StreamRequestHandler):
    def handle(self):
        with contextlib.suppress(OSError):
            for line in self.rfile:
                self.wfile.write({b"*IDN?\n": b"TOY,T1,42,1.0\n", b"VOLTS?\n": b"+4.998\n"}[line])


def test_a_driver_from_another_package(tmp_path):
    project = tomllib.loads((PLUGIN / "pyproject.toml").read_text())["project"]
    info = tmp_path / "benchfuse_toy-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(f"Name: {project['name']}\nVersion: 1\n")
    ((group, entries),) = project["entry-points"].items()
    lines = [f"[{group}]", *(f"{name} = {target}" for name, target in entries.items())]
    (info / "entry_points.txt").write_text("\n".join(lines))
    with socketserver.TCPServer(("127.0.0.1", 0), Toy) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"socket://127.0.0.1:{server.server_address[1]}"
        (tmp_path / "bench.toml").write_text(f'[[meters]]\nmodel = "T1"\naddress = "{address}"')
        ran = subprocess.run(
            [*BENCHFUSE, "check", "--json", "--specs", PLUGIN / "specs"],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (tmp_path, PLUGIN)))},
            capture_output=True,
        )
        server.shutdown()
    (found,) = json.loads(ran.stdout)["instruments"]
    assert (found["ok"], found["identity"], found["value"]) == (True, "TOY,T1,42,1.0", 4.998)


def test_drivers_written_to_the_first_release_still_sweep(tmp_path):
    folder = ROOT / "tests" / "drivers" / "released"
    ran = subprocess.run(
        [*BENCHFUSE, "sweep", "1", "-5", "--json", "--settle=0", "--bench", folder / "bench.toml"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(folder)},
        capture_output=True,
    )
    assert [each["readings"][0]["value"] for each in json.loads(ran.stdout)["points"]] == [1, -5]
