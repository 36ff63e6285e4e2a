"""Soils in 1D to 3D: CPU time and time error, beside the first release and HYDRUS-1D."""

import argparse
from pathlib import Path
from statistics import median

import hydrus_column
import numpy as np
from baseline import ROOT, baseline
from timing import compare, ddsnes, in_turn, once

from ddsnes import Result

DAYS = 3653
CONVERGED = "-dt_tol 3e-6"  # with a tenth of the default's error
COLUMN = (
    "-length_unit m -domain 0,1.5 -initial_head -3.59 -soil_theta_r 0.131 -soil_theta_s 0.396 "
    "-soil_alpha 0.423 -soil_n 2.06 -soil_ks 0.0496"
)
LAYERS = (
    "-domain -150,0 -cells 150 -region1_class sand -region1_z -80,-40 -region2_class clay_loam "
    "-region2_z -150,-80 -initial_water_table -200 -weather_evaporation Evaporation "
    "-sink_rate 0.002 -sink_z -30,0"
)


def weather(given: argparse.Namespace, scratch: Path) -> str:
    """The options for ten years: of the user's file, or of seeded showers and seasons."""
    path = given.weather or scratch / "weather.csv"
    if not given.weather:
        random, day = np.random.default_rng(0), np.arange(DAYS)
        rain = np.round(random.exponential(3.5, DAYS) * (random.random(DAYS) < 0.4), 1)
        demand = np.round(1.5 - 1.2 * np.cos(2 * np.pi * day / 365.25), 2)
        names = "day,Precipitation (mm/d),Evaporation (mm/d)"
        np.savetxt(path, np.c_[day, rain, demand], "%g", ",", header=names, comments="")
    return (
        f"-model soil -t_end {DAYS} -bc_top atmospheric -bc_bottom free_drainage -weather {path} "
        "-weather_rain Precipitation"
    )


def block(scratch: Path) -> str:
    np.save(scratch / "ks.npy", np.exp(np.random.default_rng(0).normal(size=(48, 48, 48))))
    return (
        f"-model soil -cells 48,48,48 -ks_factor {scratch}/ks.npy -initial_head -300 "
        "-bc_top head:1 -bc_bottom free_drainage -t_end 0.2"
    )


def storage_error(t: np.ndarray, water: np.ndarray, converged: Result) -> float:
    """The root mean square, over the whole days that both runs land on, as a share of the water."""
    known, mass = converged["steps/t"], converged["steps/mass"]
    days = np.intersect1d(np.intersect1d(t, known), np.arange(DAYS + 1))
    miss = np.interp(days, t, water) - np.interp(days, known, mass)
    return float(np.sqrt(np.mean(miss**2)) / mass.mean())


def time_error(result: Result, converged: Result) -> float:
    """Under weather, of the daily storage. Else of the last u, as a share of its change."""
    if converged.t[-1] == DAYS:
        return storage_error(result["steps/t"], result["steps/mass"], converged)
    first, last = converged["u"]
    return np.abs(result["u", -1] - last).sum() / np.abs(last - first).sum()


def beside_baseline(cases: dict[str, str], given: argparse.Namespace, scratch: Path) -> None:
    print("| Case | CPU (s) | Steps | Iterations | Error | The same of the first release | Gain |")
    print("|---|---|---|---|---|---|---|")
    for name, line in cases.items():
        files = {key: scratch / f"{key}.h5" for key in ("now", "then", "converged")}
        now, then, converged = (f"{line} -overwrite -output {file}" for file in files.values())
        once(ddsnes(f"{converged} {CONVERGED}"))
        commands = {"now": ddsnes(now), "then": [baseline(given.baseline), *then.split()]}
        seconds, texts = [], []
        for key, runs in in_turn(commands, given.repeats).items():
            seconds.append(median(run.cpu for run in runs))
            error = time_error(Result(files[key]), Result(files["converged"]))
            counts = runs[0].figure("steps"), runs[0].figure("iterations")
            texts.append((f"{seconds[-1]:.2f}", *counts, f"{error:.1e}"))
        row = " | ".join([name, *texts[0], ", ".join(texts[1]), f"{seconds[1] / seconds[0]:.1f}"])
        print(f"| {row} |", flush=True)


def columns(given: argparse.Namespace, scratch: Path) -> None:
    """Ten years of weather on soil columns, beside the first release."""
    line = weather(given, scratch)
    cases = {f"rain, {n} cells": f"{line} {COLUMN} -cells {n}" for n in (30, 150, 1000)}
    beside_baseline(cases | {"layers, evaporation, sink": f"{line} {LAYERS}"}, given, scratch)


def bodies(given: argparse.Namespace, scratch: Path) -> None:
    """The trench and a block with log-normal Ks, beside the first release."""
    trench = f"-options_file_yaml {ROOT}/data/trench.yaml -cells 160,100"
    beside_baseline({"trench, 160×100": trench, "block, 48³": block(scratch)}, given, scratch)


def soil_ranks(given: argparse.Namespace, scratch: Path) -> None:
    """The block on one rank and on two, by the clock."""
    commands = {f"block, {n} ranks": ddsnes(block(scratch), n) for n in (1, 2)}
    one, two = compare(commands, given.repeats).values()
    print(f"two ranks are {one.seconds / two.seconds:.2f} times as fast as one")


def hydrus(given: argparse.Namespace, scratch: Path) -> None:
    """The ten years of rain beside HYDRUS-1D, whose executable --hydrus names."""
    if not given.hydrus:
        raise SystemExit("give the path of HYDRUS-1D's executable with --hydrus")
    print("| Cells | Run | CPU (s) | Error |\n|---|---|---|---|")
    for cells in (30, 150, 1000):
        line = f"{weather(given, scratch)} {COLUMN} -cells {cells} -overwrite -output {scratch}"
        once(ddsnes(f"{line}/converged.h5 {CONVERGED}"))
        converged = Result(scratch / "converged.h5")
        fallen = np.interp(np.arange(DAYS + 1), converged["steps/t"], converged["steps/rain"], 0)
        commands = {"ddsnes": ddsnes(f"{line}/run.h5")}
        for longest, tables in ((1, True), (1, False), (0.1, False)):
            name = f"HYDRUS, {'with' if tables else 'no'} tables, steps up to {longest} d"
            folder = scratch / f"hydrus{len(commands)}"
            hydrus_column.write(folder, np.diff(fallen), cells, longest, tables)
            commands[name] = [given.hydrus, str(folder), "-1"]  # it takes no lone argument
        for name, runs in in_turn(commands, given.repeats).items():
            if name == "ddsnes":
                error = time_error(Result(scratch / "run.h5"), converged)
            else:
                error = storage_error(*hydrus_column.storage(Path(commands[name][1])), converged)
            seconds = median(run.cpu for run in runs)
            print(f"| {cells} | {name} | {seconds:.2f} | {error:.1e} |", flush=True)
