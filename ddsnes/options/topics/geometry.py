"""The shape of the body and of its cells."""

from ..values import Option, flag, number, numbers_or_file, one_of, path, positive, several, text

CURVATURES = {"cartesian": 0, "cylindrical": 1, "spherical": 2}

GEOMETRY = {
    "geometry": Option(one_of(*CURVATURES), "NAME", "cartesian (default), cylindrical, spherical"),
    **{
        f"edges_{axis}": Option(numbers_or_file, "LIST|FILE", f"ascending cell edges along {axis}")
        for axis in "xyz"
    },
    "grading": Option(several(positive), "R[,R[,R]]", "last cell's width over the first's (1)"),
    "refine": Option(several(text), "PLACE,...", "finer cells at a side, at layers, or at z=40"),
    "refine_ratio": Option(positive, "R", "the widest cell over the finest there (100)"),
    "active": Option(path, "FILE", "for each cell, 0 if it is outside the body"),
    "initial_interpolate": Option(flag, "", "the initial state's file has points of its own"),
    "tilt": Option(number, "DEGREES", "a soil's last axis against the vertical (0)"),
}
