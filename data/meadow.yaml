# A year of grass on loam over sandy loam, under the weather of station.txt. Units: cm and d.
#   ddsnes -options_file_yaml data/meadow.yaml -output meadow.h5
model: soil
domain: [-150, 0]
cells: 150
soil: {class: sandy_loam}
regions:
  - {class: loam, z: [-40, 0]}
initial_water_table: -200
bc: {top: atmospheric, bottom: free_drainage}
weather: station.txt
weather_rain: RH
weather_evaporation: EV24
weather_end: 2023-12-31
leaf_area: 3
root: {depth: 50, density: linear}
