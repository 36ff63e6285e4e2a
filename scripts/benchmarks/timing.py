"""Times whole processes."""

import os
import re
import subprocess
import tempfile
import time
from statistics import median
from typing import NamedTuple

THREADS = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
ENVIRONMENT = {n: v for n, v in os.environ.items() if not n.startswith("OPENBLAS_")} | THREADS


class Run(NamedTuple):
    seconds: float
    cpu: float  # seconds, of all its processes
    memory: float  # the peak of the largest process, in bytes
    printed: str

    def figure(self, name: str) -> str:
        """The first word after `name` at the start of a line."""
        match = re.search(rf"^{name} +(\S+)", self.printed, re.MULTILINE)
        return match[1] if match else "-"


def ddsnes(line: str, ranks: int = 1) -> list[str]:
    return [*(["mpiexec", "-n", str(ranks)] if ranks > 1 else []), "ddsnes", *line.split()]


def once(command: list[str]) -> Run:
    with tempfile.TemporaryFile("w+") as log:
        started = time.perf_counter()
        process = subprocess.Popen(
            command, env=ENVIRONMENT, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        log.seek(0)
        printed = log.read()
    if status:
        raise SystemExit(f"{' '.join(command)} failed:\n{printed}")
    return Run(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024, printed)


def in_turn(commands: dict[str, list[str]], repeats: int) -> dict[str, list[Run]]:
    """The commands take turns, so that a drift of the machine touches all alike."""
    runs: dict[str, list[Run]] = {name: [] for name in commands}
    for _ in range(repeats):
        for name, command in commands.items():
            runs[name].append(once(command))
    return runs


def compare(commands: dict[str, list[str]], repeats: int) -> dict[str, Run]:
    """Medians."""
    runs = in_turn(commands, repeats)
    print("| Run | Time (s) | Range (s) | Memory (MB) | Iterations | L1 error |")
    print("|---|---|---|---|---|---|")
    medians = {}
    for name, own in runs.items():
        seconds, cpu, memory, printed = zip(*own, strict=True)
        run = medians[name] = Run(median(seconds), median(cpu), median(memory), printed[0])
        print(
            f"| {name} | {run.seconds:.2f} | {min(seconds):.2f}–{max(seconds):.2f} | "
            f"{run.memory / 1e6:.0f} | {run.figure('iterations')} | {run.figure('L1 error')} |",
            flush=True,
        )
    return medians
