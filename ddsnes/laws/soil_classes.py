"""The van Genuchten parameters of the twelve texture classes of Carsel and Parrish (1988)."""

import csv
from pathlib import Path

from .. import units
from ..errors import choose


def class_parameters(name: str, length_unit: str, time_unit: str) -> dict[str, float]:
    lines = Path(__file__).with_name("carsel_parrish.csv").read_text().splitlines()
    classes = {row[0]: row[1:] for row in csv.reader(lines[1:])}
    key = choose("soil class", name.lower().replace(" ", "_"), classes)
    theta_r, theta_s, alpha, n, ks = map(float, classes[key])
    return {
        "theta_r": theta_r,
        "theta_s": theta_s,
        "alpha": alpha / units.length("cm", length_unit),
        "n": n,
        "ks": ks * units.rate("cm/d", length_unit, time_unit),
    }
