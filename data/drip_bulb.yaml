# A dripper that gives 2 litres an hour to loam for a day, over a disc of radius 25 cm.
#   ddsnes -options_file_yaml data/drip_bulb.yaml -output drip_bulb.h5
#   ddsnes plot drip_bulb.h5 -arrows
model: soil
geometry: cylindrical
time_unit: h
domain: [[0, 80], [-100, 0]]
cells: [48, 60]
refine: [top, x=25]
refine_ratio: 4
t_end: 24
soil: {class: loam}
initial_head: -400
bc:
  top: flux:1.0186@x=0:25  # 2000 cm3/h over the disc
  bottom: free_drainage
output_fields: [theta, head, flux]
