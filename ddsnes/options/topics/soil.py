"""Soil water."""

from ..values import Option, data, interval, not_negative, number, path, several, text
from .heat import GROUND_PARAMETERS
from .plants import PLANTS

SOIL_PARAMETERS = {
    "class": Option(text, "NAME", "a Carsel-Parrish class, such as silt_loam (loam)"),
    "law": Option(
        text,
        "NAME",
        "van_genuchten (default), brooks_corey, gardner, haverkamp, kosugi, durner, "
        "vogel_cislerova or measured",
    ),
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
    "median_head": Option(number, "H", "Kosugi: the head at which Se is a half"),
    "sigma": Option(number, "X", "Kosugi: the spread of the pores' log radius"),
    "w2": Option(number, "X", "Durner: the weight of the second mode"),
    "alpha2": Option(number, "X", "Durner: its alpha"),
    "n2": Option(number, "X", "Durner: its n"),
    "theta_m": Option(number, "X", "Vogel-Cislerova: the curve's top (theta_s)"),
    "theta_k": Option(number, "X", "Vogel-Cislerova: where K is -soil_k_k (theta_s)"),
    "k_k": Option(number, "X", "Vogel-Cislerova: see -soil_theta_k (ks)"),
    "table": Option(path, "FILE", "measured: columns head, theta and perhaps conductivity"),
    "specific_storage": Option(number, "X", "of saturated soil, per length (0)"),
}
REGION_OPTIONS = (
    SOIL_PARAMETERS
    | GROUND_PARAMETERS
    | {axis: Option(interval, "A,B", f"the region's extent along {axis}") for axis in "xyz"}
)

SOIL = {
    "length_unit": Option(text, "UNIT", "mm, cm (default) or m"),
    "time_unit": Option(text, "UNIT", "s, min, h, d (default) or yr"),
    **{f"soil_{name}": option for name, option in SOIL_PARAMETERS.items()},
    "material_map": Option(path, "FILE", "for each cell 0, or the number of its region"),
    "ks_factor": Option(several(data), "X[,...]", "on Ks, or one per axis: number or file"),
    "initial_head": Option(data, "H|FILE", "(-100 cm)"),
    "initial_theta": Option(data, "X|FILE", "or else the water content"),
    "initial_water_table": Option(number, "Z", "a hydrostatic start"),
    "max_ponding": Option(not_negative, "H", "deeper water runs off (0)"),
    "initial_ponding": Option(not_negative, "H", "the pond's depth at the start (0)"),
    "limiting_head": Option(data, "H|FILE", "the driest surface, or a table (-100000 cm)"),
    "sink_rate": Option(not_negative, "X", "water taken per volume and time"),
    "sink_z": Option(interval, "A,B", "where it is taken (everywhere)"),
    "sink_heads": Option(interval, "A,B", "between them it fades out (-15000,-400 cm)"),
    **PLANTS,
}
