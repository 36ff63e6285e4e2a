"""Freezing ground."""

from ..values import Option, data, number, positive, several

HEAT = {
    "stefan_conductivity": Option(several(positive), "F,U", "frozen, unfrozen (2.324,1.860)"),
    "stefan_capacity": Option(several(positive), "F,U", "per volume (1.966e6,2.862e6)"),
    "stefan_latent_heat": Option(positive, "X", "per volume (1.1045e8)"),
    "stefan_melting_point": Option(number, "T", "(0)"),
    "initial_temperature": Option(data, "T|FILE", "(2)"),
}
