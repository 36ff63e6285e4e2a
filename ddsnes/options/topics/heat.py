"""Freezing ground."""

from ..values import Option, data, not_negative, number, path, positive, several

GROUND_PARAMETERS = {
    "conductivity": Option(several(positive), "F,U", "frozen, unfrozen (2.324,1.860)"),
    "capacity": Option(several(positive), "F,U", "per volume (1.966e6,2.862e6)"),
    "latent_heat": Option(not_negative, "X", "per volume (1.1045e8)"),
    "melting_point": Option(number, "T", "(0)"),
    "freezing_curve": Option(
        path, "FORM", "none (default), power:ONSET:EXPONENT, gauss:WIDTH, linear:WIDTH or a file"
    ),
}

HEAT = {
    **{f"stefan_{name}": option for name, option in GROUND_PARAMETERS.items()},
    "initial_temperature": Option(data, "T|FILE", "(2)"),
}
