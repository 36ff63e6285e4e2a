"""Cell-centred finite volumes on a DMDA: grids, face fluxes and the residual."""
