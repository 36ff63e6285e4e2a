"""Every option of ours, by topic. `-help` and docs/options.md show this list."""

from typing import NamedTuple

from .values import (
    Parser,
    data,
    duration,
    flag,
    interval,
    not_negative,
    number,
    path,
    positive,
    several,
    text,
    whole,
)


class Option(NamedTuple):
    parse: Parser
    value: str
    help: str


SIDES = ("left", "right", "front", "back", "bottom", "top")
SOIL_PARAMETERS = {
    "class": Option(text, "NAME", "a Carsel-Parrish class, such as silt_loam (loam)"),
    "law": Option(text, "NAME", "van_genuchten (default), brooks_corey, gardner or haverkamp"),
    "theta_r": Option(number, "X", "residual water content"),
    "theta_s": Option(number, "X", "saturated water content"),
    "ks": Option(number, "X", "saturated conductivity"),
    "alpha": Option(number, "X", "van Genuchten's or Gardner's alpha"),
    "n": Option(number, "X", "van Genuchten's n"),
    "l": Option(number, "X", "pore connectivity (0.5; Brooks-Corey 1)"),
    "air_entry": Option(number, "H", "air-entry head, below 0 (none)"),
    "pore_index": Option(number, "X", "Brooks and Corey's lambda"),
    "a": Option(number, "X", "Haverkamp: Se = a / (a + |h|^beta)"),
    "beta": Option(number, "X", "Haverkamp: see -soil_a"),
    "b": Option(number, "X", "Haverkamp: K = Ks b / (b + |h|^gamma)"),
    "gamma": Option(number, "X", "Haverkamp: see -soil_b"),
    "specific_storage": Option(number, "X", "of saturated soil, per length (0)"),
}
REGION_OPTIONS = SOIL_PARAMETERS | {
    axis: Option(interval, "A,B", f"the region's extent along {axis}") for axis in "xyz"
}

TOPICS: dict[str, dict[str, Option]] = {
    "Problem": {
        "model": Option(
            path, "NAME", "pme, toy, biofilm, richards, stefan, tabulated, soil, case.py"
        ),
        "cells": Option(several(whole(1)), "N[,N[,N]]", "cells per axis; sets the dimension"),
        "domain": Option(several(number), "A,B[,...]", "ends of each axis; one pair serves all"),
        "initial": Option(data, "WHAT", "initial u: barenblatt, a number or a file"),
        "diffusion": Option(
            several(data), "X[,...]", "coefficient, or one per axis: number or file"
        ),
        **{f"bc_{side}": Option(path, "KIND", "boundary condition") for side in SIDES},
        "table_decimal": Option(text, "MARK", "point or comma, where a table leaves it open"),
    },
    "Time steps": {
        "dt": Option(positive, "T", "the step; with -dt_adapt, the first step"),
        "t_end": Option(positive, "T", "the end time"),
        "dt_adapt": Option(flag, "[0|1]", "error-controlled steps (on for soil and stefan)"),
        "dt_tol": Option(positive, "X", "their relative error per step (3e-4)"),
        "dt_max": Option(positive, "T", "their upper limit (none)"),
    },
    "Solver": {
        "snes_type": Option(
            text, "NAME", "nested (default), madaptive, mscheme, lscheme, newtonls, ..."
        ),
        "snes_balance_tol": Option(not_negative, "X", "stop on the residual (1e-8)"),
        "snes_increment_tol": Option(
            not_negative, "X", "stop on E_lin (1e-6 in the paper's schemes)"
        ),
        "snes_mscheme_m": Option(positive, "M", "M of mscheme (0.01)"),
    },
    "Results and batch jobs": {
        "output": Option(text, "FILE", "the HDF5 result; holds the first and last states"),
        "output_every": Option(whole(0), "N", "also store every Nth step"),
        "output_times": Option(
            several(not_negative), "T,...", "also land on and store these times"
        ),
        "output_fields": Option(several(text), "NAME,...", "which fields to store (all)"),
        "output_compression": Option(whole(0, 9), "0-9", "gzip level (0)"),
        "observe": Option(several(number), "X,...", "points whose values are stored at every step"),
        "overwrite": Option(flag, "", "replace an existing result"),
        "restart": Option(text, "FILE", "continue that run, in that file"),
        "wall_time": Option(duration, "S|HH:MM:SS", "stop with a checkpoint before then"),
        "checkpoint_interval": Option(duration, "S|HH:MM:SS", "wall time between checkpoints (60)"),
        "progress": Option(flag, "[0|1]", "show progress (on in the command, off in Python)"),
        "options_file": Option(text, "FILE", "more options, written as on the command line"),
        "options_file_yaml": Option(text, "FILE", "more options, in YAML"),
    },
    "The paper's models, and tabulated": {
        "pme_m": Option(positive, "M", "Phi = u^M (6)"),
        "biofilm_m": Option(positive, "M", "Phi = (u / (1 - u))^M (6)"),
        "biofilm_integral": Option(several(not_negative), "A,C", "instead Phi' = u^A / (1 - u)^C"),
        "richards_lambda": Option(number, "X", "the retention exponent (0.8)"),
        "richards_gravity": Option(flag, "[0|1]", "gravity along the last axis (1)"),
        "reaction": Option(number, "C", "f = C u, or C u (1 - u) in biofilm (0.5; richards 0.1)"),
        "barenblatt_m": Option(number, "M", "the initial profile's exponent (6, or -pme_m)"),
        "barenblatt_gamma": Option(positive, "X", "its height (1; toy 1.5, biofilm 0.5)"),
        "phi_file": Option(path, "FILE", "a table with columns u and w"),
    },
    "stefan, in SI units": {
        "stefan_conductivity": Option(several(positive), "F,U", "frozen, unfrozen (2.324,1.860)"),
        "stefan_capacity": Option(several(positive), "F,U", "per volume (1.966e6,2.862e6)"),
        "stefan_latent_heat": Option(positive, "X", "per volume (1.1045e8)"),
        "stefan_melting_point": Option(number, "T", "(0)"),
        "initial_temperature": Option(data, "T|FILE", "(2)"),
    },
    "soil": {
        "length_unit": Option(text, "UNIT", "mm, cm (default) or m"),
        "time_unit": Option(text, "UNIT", "s, min, h, d (default) or yr"),
        **{f"soil_{name}": option for name, option in SOIL_PARAMETERS.items()},
        "material_map": Option(path, "FILE", "for each cell 0, or the number of its region"),
        "ks_factor": Option(several(data), "X[,...]", "on Ks, or one per axis: number or file"),
        "initial_head": Option(data, "H|FILE", "(-100 cm)"),
        "initial_water_table": Option(number, "Z", "a hydrostatic start"),
        "weather": Option(path, "FILE", "a table that drives atmospheric"),
        "weather_rain": Option(text, "COLUMN", "its column of rain"),
        "weather_evaporation": Option(text, "COLUMN", "its column of potential evaporation"),
        "weather_time": Option(text, "COLUMN", "its column of dates or times (the first)"),
        "weather_unit": Option(text, "UNIT", "of the rates (as in the header, or else mm/d)"),
        "weather_date_order": Option(text, "ORDER", "dmy or mdy, where the dates leave it open"),
        "weather_uneven": Option(flag, "", "a long interval is meant, and is no gap"),
        "max_ponding": Option(not_negative, "H", "deeper water runs off (0)"),
        "limiting_head": Option(number, "H", "the driest surface (-100000 cm)"),
        "sink_rate": Option(not_negative, "X", "water taken per volume and time"),
        "sink_z": Option(interval, "A,B", "where it is taken (everywhere)"),
        "sink_heads": Option(interval, "A,B", "between them it fades out (-15000,-400 cm)"),
    },
}
OPTIONS = {name: option for topic in TOPICS.values() for name, option in topic.items()}

# What a restart may change, and what applies to a problem of any kind.
_FIXED = {"cells", "domain", "table_decimal", "output_fields", "output_compression", "observe"}
RUN = {*TOPICS["Time steps"], *TOPICS["Solver"], *TOPICS["Results and batch jobs"], *_FIXED}
ADJUSTABLE = RUN - _FIXED
