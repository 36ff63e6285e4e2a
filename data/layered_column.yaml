# Loam over sand over clay loam, with roots, under a made-up month of weather. Units: cm and d.
#   ddsnes -options_file_yaml data/layered_column.yaml -output column.h5
model: soil
domain: [-150, 0]
cells: 150
t_end: 30
soil: {class: loam}
regions:
  - {class: sand, z: [-80, -40]}
  - {class: clay_loam, z: [-150, -80]}
initial_water_table: -200
bc:
  top: atmospheric
  bottom: free_drainage
max_ponding: 0.5
weather: weather.csv
weather_rain: rain
weather_evaporation: evaporation
sink: {rate: 0.002, z: [-30, 0]}
observe: [-10, -60, -100]
