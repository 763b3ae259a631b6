kind: epfd
name: Made-up 240 into a 1.2 m dish in Madrid
notes:
  - Every value is ASSUMED. This resembles no particular system.
frequency_ghz: 11.2

# The system that interferes.
ngso:
  name: Made-up 240
  constellation: {file: orbits.csv}
  # The power figure as it is filed: the e.i.r.p. of each beam, with the bandwidth that it is in.
  power: {mode: fixed, eirp_dbw: -12, reference_bandwidth_khz: 4}
  antenna: {pattern: S.1528-1.2, peak_gain_dbi: 32, beamwidth_deg: 4.2, near_sidelobe_db: -25}
  # The cells that it serves round the victim. One in seven is on the victim's frequency.
  earth_stations: {layout: hexagonal, cell_radius_km: 120, rings: 3, reuse: 7}
  tracking:
    min_elevation_deg: 25
    selection: highest_elevation
    arc_avoidance: {angle_deg: 6, measured_at: cell_edge}

# The network that suffers.
gso:
  satellite_longitude_deg: -30
  earth_station:
    latitude_deg: 40.4
    longitude_deg: -3.7
    itu_region: 1
    antenna: {pattern: S.1428, diameter_m: 1.2}

# Twice as coarse as the default, so that each step of the tutorial takes seconds.
run: {precision_db: 0.5}
