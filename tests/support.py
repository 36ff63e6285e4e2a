"""Ways to run ddsnes in a test. As a script, it calls one function of a test file on each rank."""

import importlib.util
import json
import os
import shlex
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "data"
BIN = Path(sys.executable).parent
# A copy from before MPI starts here: what it adds would confuse an mpiexec that we launch.
ENVIRONMENT = os.environ | {
    "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}",
    "OPENBLAS_NUM_THREADS": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",  # the tests run side by side, on few cores
}
OWN_SCHEMES = ["nested", "madaptive", "mscheme", "lscheme"]


def launcher(ranks):
    mpiexec = shutil.which("mpiexec", path=ENVIRONMENT["PATH"])
    return [mpiexec, "-n", str(ranks)] if ranks > 1 else []


def command(line, ranks=1):
    return [*launcher(ranks), sys.executable, "-m", "ddsnes", *shlex.split(line)]


def execute(words, status=0, **settings):
    settings = {"env": ENVIRONMENT, "timeout": 240, "stdin": subprocess.DEVNULL} | settings
    done = subprocess.run(words, capture_output=True, text=True, **settings)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def cli(line, ranks=1, status=0, **settings):
    """The real command, in a process of its own."""
    return execute(command(line, ranks), status, **settings)


def start(line, ranks=1, **settings):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.DEVNULL}
    return subprocess.Popen(command(line, ranks), env=ENVIRONMENT, text=True, **pipes | settings)


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)


def simulate(line, comm=None):
    """What a command line gives, without the cost of a new process."""
    from ddsnes.cli.models import build
    from ddsnes.options.restart import resolve
    from ddsnes.options.sources import parse
    from ddsnes.petsc import MPI
    from ddsnes.stepping.run import run, with_defaults
    from ddsnes.stepping.stop import StopRequest

    comm = comm or MPI.COMM_WORLD
    options = resolve(parse(shlex.split(line))).plus(model="pme")
    problem = build(options)
    stop = StopRequest(time.monotonic())
    return run(problem, with_defaults(problem, options), comm, stop, in_memory=True).result


def on_ranks(ranks, function, *arguments):
    """Call a test file's top-level function on real MPI ranks."""
    place = [function.__code__.co_filename, function.__name__, json.dumps(arguments)]
    return execute([*launcher(ranks), sys.executable, "-m", "mpi4py", __file__, *place])


def points(result):
    """The cell centres, as the x that a user's function gets."""
    lines = [result[axis] for axis in "zyx" if axis in result]
    return np.array(np.meshgrid(*lines, indexing="ij")[::-1])


def distance(values, reference):
    """Relative, in the 1-norm."""
    return np.abs(values - reference).sum() / np.abs(reference).sum()


def order(sizes, errors):
    """The slope of the errors against the number of cells or steps."""
    return -np.polyfit(np.log(sizes), np.log(errors), 1)[0]


def mass_error(result):
    inflows = [result[key] for key in result.keys() if key.startswith("steps/inflow_")]  # noqa: SIM118
    return np.abs(result["steps/mass_error"]).max() / np.abs([result["steps/mass"], *inflows]).max()


if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parent))
    specification = importlib.util.spec_from_file_location("case", sys.argv[1])
    module = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(module)
    getattr(module, sys.argv[2])(*json.loads(sys.argv[3]))
