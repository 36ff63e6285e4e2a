# Half of a cross-section: a trench 1 m wide, with 10 cm of water, above a water table.
#   ddsnes -options_file_yaml data/trench.yaml -output trench.h5
model: soil
domain: [[0, 400], [0, 250]]
cells: [80, 50]
t_end: 2
soil: {class: sandy_loam}
regions:
  - {class: silt, x: [30, 180], z: [140, 160]}
initial_water_table: 60
bc:
  top: head:10@x=0:50
  right: [seepage, "hydrostatic:60@z=0:60"]
