"""What is solved."""

from ..values import Option, data, flag, not_negative, number, path, positive, several, whole

SIDES = ("left", "right", "front", "back", "bottom", "top", "exposed")
PROBLEM = {
    "model": Option(path, "NAME", "pme, toy, biofilm, richards, stefan, tabulated, soil, case.py"),
    "cells": Option(several(whole(1)), "N[,N[,N]]", "cells per axis; sets the dimension"),
    "domain": Option(several(number), "A,B[,...]", "ends of each axis; one pair serves all"),
    "initial": Option(data, "WHAT", "initial u: barenblatt, a number or a file"),
    "diffusion": Option(several(data), "X[,...]", "coefficient, or one per axis: number or file"),
    **{f"bc_{side}": Option(path, "KIND", "boundary condition") for side in SIDES},
}
PAPER = {
    "pme_m": Option(positive, "M", "Phi = u^M (6)"),
    "biofilm_m": Option(positive, "M", "Phi = (u / (1 - u))^M (6)"),
    "biofilm_integral": Option(several(not_negative), "A,C", "instead Phi' = u^A / (1 - u)^C"),
    "richards_lambda": Option(number, "X", "the retention exponent (0.8)"),
    "richards_gravity": Option(flag, "[0|1]", "gravity along the last axis (1)"),
    "reaction": Option(number, "C", "f = C u, or C u (1 - u) in biofilm (0.5; richards 0.1)"),
    "barenblatt_m": Option(number, "M", "the initial profile's exponent (6, or -pme_m)"),
    "barenblatt_gamma": Option(positive, "X", "its height (1; toy 1.5, biofilm 0.5)"),
    "phi_file": Option(path, "FILE", "a table with columns u and w"),
}
