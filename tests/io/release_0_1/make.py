"""Wrote the results in this folder, with release 0.1.0 (commit 9fc3489). They never change.

Run it here, with that release's Python. The table's name has no dot, so it is stored as given.
"""

import os
import signal
import subprocess
import sys

WEATHER = (
    "-model soil -cells 20 -initial_head -100 -bc_top atmospheric -bc_bottom free_drainage "
    "-weather weather -weather_rain rain -weather_evaporation pet -weather_unit mm/d -t_end 6 "
    "-output_times 1,2,3,4,5 -observe 90"
)
FIXED = "-model pme -cells 12,10 -dt 0.1 -t_end 1 -output_every 2"
RUNS = {
    "finished_fixed": FIXED,
    "finished_adaptive": WEATHER,
    "stopped_fixed": FIXED,
    "stopped_adaptive": WEATHER,
    "killed_fixed": FIXED,
    "killed_adaptive": WEATHER,
}


def run(name):
    """Stop after the fifth step or the fortieth, or die half way through the fourth commit."""
    from ddsnes.cli.main import main
    from ddsnes.io.journal import Journaled
    from ddsnes.stepping.stop import StopRequest

    apply, calls = Journaled._apply, iter(range(1, 10**6))

    def lap(self):
        if next(calls) == (5 if "fixed" in name else 40):
            signal.raise_signal(signal.SIGTERM)

    def die(self, sync):
        if next(calls) == 4:
            for offset, patch in self._patches[: len(self._patches) // 2]:
                self._put(patch, offset)
            os.kill(os.getpid(), signal.SIGKILL)
        apply(self, sync)

    if name.startswith("stopped"):
        StopRequest.lap = lap
    if name.startswith("killed"):
        Journaled._apply = die
    main([*RUNS[name].split(), "-output", f"{name}.h5"])


if __name__ == "__main__":
    if sys.argv[1:]:
        run(sys.argv[1])
    else:
        for each in RUNS:
            subprocess.run([sys.executable, __file__, each])
