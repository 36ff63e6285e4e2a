"""Four days of rain on a hillslope of sandy loam over a layer of silt, above a stream.

    ddsnes -model data/hillslope.py -output_fields all,flux -output hillslope.h5
    ddsnes plot hillslope.h5 -arrows

With -steady, the rain goes on for ever.
"""

import numpy as np

import ddsnes

STREAM = 1.5  # m


def ground(x):
    """The height of the surface."""
    return 2 + 2 * (1 - np.cos(np.pi * x / 16))


rain = ddsnes.Atmospheric(rain=0.12)  # m/d; where it cannot enter, it runs off
problem = ddsnes.SoilProblem(
    soil="sandy_loam",
    regions=[ddsnes.Region("silt", lambda x: (x[0] > 8) & (x[1] > 3) & (x[1] < 3.5))],
    length_unit="m",
    domain=[(0, 16), (0, 6)],
    cells=(64, 48),
    active=lambda x: x[1] < ground(x[0]),
    initial_water_table=STREAM,
    boundary={
        "exposed": rain,  # it falls on the faces that look up
        "top": rain,  # where the crest reaches the top of the box
        "left": [ddsnes.Seepage(), ddsnes.Hydrostatic(STREAM, where=lambda x: x[1] < STREAM)],
    },
    t_end=4,
)
