"""Kills, full disks and second writers. DDSNES_KILLS=50 makes 100 kills of the usual 6."""

import os
import resource
import time
from contextlib import suppress
from pathlib import Path

import h5py
import numpy as np
import pytest
from neighbours import kill, known_run, times_of
from support import cli, simulate, start, wait_for

import ddsnes
from ddsnes.io.commits import Committed

KILLS = int(os.environ.get("DDSNES_KILLS", 3))
# Writing takes most of this run's time.
RUN = "-model soil -cells 12,16 -bc_top head:1@x=0:40 -dt_max 1e-4 -output_every 1"


def states(name="run.h5"):
    return len(ddsnes.Result(name).t) if Path(name).exists() else 0


def assert_same_so_far(result, whole):
    count = len(result.t)
    for name in ("t", "u", "w", "s", "head", "theta"):
        np.testing.assert_array_equal(result[name], whole[name][:count])
    np.testing.assert_array_equal(result["steps/mass"], whole["steps/mass"][: count - 1])


@pytest.mark.parametrize("ranks", [1, 2])
def test_kills_lose_no_completed_state(ranks):
    random, line = np.random.default_rng(ranks), f"{RUN} -t_end 100 -output run.h5"
    for _ in range(KILLS):
        before, job = states(), start(line, ranks)
        wait_for(lambda: states() > before + 1)  # noqa: B023 - it is called at once
        time.sleep(random.uniform(0, 0.1))
        completed = states()
        kill(job)
        assert states() >= completed
        line = "-restart run.h5"
    t_end = ddsnes.Result("run.h5").t[-1] + 1e-3
    cli(f"-restart run.h5 -t_end {t_end}", ranks)
    cli(f"{RUN} -t_end {t_end} -output whole.h5", ranks)
    with h5py.File("run.h5") as file:
        assert file["u"].shape == ddsnes.Result("whole.h5")["u"].shape
    assert_same_so_far(ddsnes.Result("run.h5"), ddsnes.Result("whole.h5"))


def test_file_is_whole_at_every_write(monkeypatch):
    """What a kill would leave before, and half way through, each write to the disk."""
    images, write = [], os.pwrite

    def watched(descriptor, data, offset):
        if Path("run.h5").exists():
            images.append(Path("run.h5").read_bytes())
            write(descriptor, data[: len(data) // 2], offset)
            images.append(Path("run.h5").read_bytes())
        return write(descriptor, data, offset)

    line = "-model soil -cells 9 -bc_top head:1 -dt 1e-7 -t_end 2.5e-7 -dt_max 1e-7 -output_every 1"
    with monkeypatch.context() as patch:
        patch.setattr(os, "pwrite", watched)
        whole = simulate(f"{line} -output run.h5")
    counts = []
    for image in images[:: max(len(images) // 120, 1) | 1]:
        Path("killed.h5").write_bytes(image)
        counts.append(states("killed.h5"))
        if len(counts) % 4 == 0:
            assert_same_so_far(simulate("-restart killed.h5"), whole)
            assert states("killed.h5") == len(whole.t)
    assert counts == sorted(counts)
    assert set(counts) == {1, 2, 3, 4}


def test_full_disk_keeps_what_was_stored():
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (6_000_000, 6_000_000))

    line = "-cells 120,120 -dt 0.01 -t_end 0.5 -output_every 1"
    done = cli(f"{line} -output run.h5", status=2, preexec_fn=limit)
    assert "cannot write run.h5: File too large. It keeps the run up to t =" in done.stderr
    assert done.stderr.count("\n") == 1
    whole = simulate(line)
    with h5py.File("run.h5") as file:
        assert 3 < len(file["t"]) < 50
        np.testing.assert_array_equal(file["u"], whole["u"][: len(file["t"])])
    np.testing.assert_array_equal(simulate("-restart run.h5")["u"], whole["u"])


def test_running_job_can_be_read_but_not_written():
    job = start(f"{RUN} -t_end 100 -output run.h5")
    try:
        wait_for(lambda: states() > 1)
        for line in ("-restart run.h5", "-output run.h5 -overwrite"):
            with pytest.raises(ddsnes.InputError, match="another job is writing"):
                simulate(line)
        assert "status          running\n" in cli("info run.h5").stdout
    finally:
        kill(job)
    assert "no job holds it now" in cli("info run.h5").stdout


@pytest.fixture
def images(monkeypatch):
    """The file of the known run after each write to the disk."""
    found, write = [], os.pwrite

    def watched(descriptor, data, offset):
        written = write(descriptor, data, offset)
        if Path("run.h5").exists():
            found.append(Path("run.h5").read_bytes())
        return written

    with monkeypatch.context() as patch:
        patch.setattr(os, "pwrite", watched)
        simulate(f"{known_run()} -t_end 2 -output_every 1 -output run.h5")
    return found


def test_reading_is_of_a_committed_state_however_the_writes_fall(images, monkeypatch):
    random, read, seen = np.random.default_rng(0), Committed.readinto, set()

    def overtaken(self, buffer):
        nonlocal now
        if random.random() < 0.1:
            now = min(now + random.integers(40), len(images) - 1)
            os.pwrite(file.fileno(), images[now], 0)
            file.truncate(len(images[now]))
        return read(self, buffer)

    result = ddsnes.Result("run.h5")
    monkeypatch.setattr(Committed, "readinto", overtaken)
    with Path("run.h5").open("r+b", buffering=0) as file:
        for first in range(len(images)):
            now = first
            os.pwrite(file.fileno(), images[now], 0)
            file.truncate(len(images[now]))
            seen.add(times_of(result["u", -1]))
    assert seen >= {1, 2}


def test_plain_writer_never_costs_a_state_whenever_the_kill_came(images):
    barred = 0
    for image in images:
        Path("killed.h5").write_bytes(image)
        before = times_of(ddsnes.Result("killed.h5")["u"])
        try:
            with h5py.File("killed.h5", "a") as file:
                file["mine"] = np.ones(500)
        except OSError:
            barred += 1
        np.testing.assert_array_equal(times_of(ddsnes.Result("killed.h5")["u"]), before)
    assert 0 < barred < len(images)


@pytest.mark.parametrize("ending", ["-t_end 0.2", "-snes_max_it 1", "-wall_time 1e-3"])
def test_run_ends_with_its_file_and_folder_on_the_disk(ending, monkeypatch):
    calls = []

    def watch(name):
        def watched(target, *rest):
            calls.append((name, name == "fsync" and os.fstat(target).st_ino))
            return real(target, *rest)

        real = getattr(os, name)
        monkeypatch.setattr(os, name, watched)

    for name in ("pwrite", "ftruncate", "replace", "fsync"):
        watch(name)
    with suppress(ddsnes.SolverError, ddsnes.Stopped):
        simulate(f"-cells 20 {ending} -output run.h5")
    last = {call: index for index, call in enumerate(calls)}
    file, folder = (last["fsync", Path(name).stat().st_ino] for name in ("run.h5", "."))
    assert file > max(last["pwrite", False], last["ftruncate", False])
    assert folder > last["replace", False]
