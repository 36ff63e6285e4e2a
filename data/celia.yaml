# Infiltration into New Mexico soil, after Celia, Bouloutas and Zarba (1990).
#   ddsnes -options_file_yaml data/celia.yaml -output celia.h5
model: soil
length_unit: cm
time_unit: s
domain: [0, 100]
cells: 500
t_end: 86400
soil: {theta_r: 0.102, theta_s: 0.368, alpha: 0.0335, n: 2, ks: 0.00922}
initial_head: -1000
bc:
  top: head:-75
  bottom: head:-1000
