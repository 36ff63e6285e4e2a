"""Roots in a soil."""

from ..values import Option, data, number, one_of, path, positive, several

PLANTS = {
    "transpiration": Option(data, "X|FILE", "potential; a number or a table. It brings roots"),
    "leaf_area": Option(data, "X|FILE", "or else this index splits it off the evaporation"),
    "leaf_extinction": Option(positive, "K", "the leaves' share is 1 - exp(-K index) (0.463)"),
    "root_depth": Option(data, "X|FILE", "a number or a table (the whole soil)"),
    "root_growth": Option(
        several(number), "START,HARVEST,DEPTH,RATE[,PERIOD]", "logistic, towards -root_depth"
    ),
    "root_density": Option(
        path, "NAME|FILE", "uniform (default), linear, trapezoid, exponential, or cell data"
    ),
    "root_profile": Option(path, "FILE", "or else a table with the columns depth and density"),
    "root_stress": Option(
        one_of("feddes", "s_shaped", "none"), "NAME", "feddes (default), s_shaped or none"
    ),
    "root_heads": Option(several(number), "H1,...,H5", "Feddes's (-10,-25,-200,-800,-8000 cm)"),
    "root_demands": Option(several(number), "HIGH,LOW", "at which H3 and H4 hold (0.5,0.1 cm/d)"),
    "root_optimum": Option(several(number), "H,...", "H2 for each material"),
    "root_h50": Option(number, "H", "s_shaped: the head that halves the uptake"),
    "root_exponent": Option(positive, "P", "s_shaped: its steepness (3)"),
    "root_compensation": Option(number, "X", "omega_c, from 0 (full) to 1 (none, the default)"),
}
