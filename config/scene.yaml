# The demo's scene: four drones among fixed objects, one of which stops beside a tree. Give your own with --scene FILE.
# Positions are in site coordinates; the default site's surface stands at [0, 0, 25] and faces +y.
# Whatever a file leaves out is absent.

seed: 1

# Targets at a constant speed. snr_db is the mean in one scan at a beam's centre, under
# the first plan; rcs_m2 may stand in its place. A positive turn_mps2 turns left. A target is there
# from from_s until until_s, and starts again every repeat_s. depth_m makes it four points in a row.
# echo is swerling (new in each scan, and the default), steady or log_normal. From hover_s it hovers.
# blade_rate_hz adds three pairs of rotor lines, each blade_lines_db (-15) against the body.
# {log: flight.gpx, snr_db: 20} flies a flight log's path. Add the site's location, or position_m for its first fix.
targets:
  - {position_m: [12, 70, 38], velocity_mps: [0, 9, 0], turn_mps2: 5, snr_db: 22}
  - {position_m: [6, 130, 48], velocity_mps: [0, -14, 0], turn_mps2: -9, snr_db: 14}
  - {position_m: [48, 175, 55], velocity_mps: [-2.5, -9, -1.6], snr_db: 17, until_s: 14, repeat_s: 15}
  - {position_m: [-25, 125, 47], velocity_mps: [1.5, -8, -1.4], snr_db: 30, echo: steady, hover_s: 5, blade_rate_hz: 420}

# Fixed objects. drift_rad_per_s lets one's phase creep, and sway_mps, an RMS speed, makes it a tree.
scatterers:
  - {position_m: [-14, 48, 32], snr_db: 45}
  - {position_m: [25, 105, 42], snr_db: 42}
  - {position_m: [-6, 165, 52], snr_db: 48}
  - {position_m: [-24, 80, 37], snr_db: 25, sway_mps: 0.25}

leak_db: 10                  # between the panels, over the noise in every sample
phase_drift_rad_per_s: 0     # of the scatterers and the leak together
mast_sway_m: 0               # how far the mast swings, about once a second
jammers: []                  # {azimuth_deg, elevation_deg, power_db}: white noise from a direction
noise: []                    # {from_s, level_db}: the noise against radio.noise_w, from then on
range_offset_m: 0            # what cables and clocks add to every range
lost_cpis: 0                 # the share that never arrives
floor_rise_db: 0             # how far the map's floor at zero range lies above the noise
walls: []                    # {x_m, loss_db}: a wall along y, which repeats each target further out
cell: none                   # {pattern: DDDSU, load: 0.3}: TDD slots, each with a share of the band in use
built: none                  # {station_m, turn_deg, tilt_deg, chains_db, chains_deg, dead_elements, stuck}: see config/as-built.yaml
users_update_s: 0            # how often new UserChannels are sent; 0 for once
users_change_db: -30         # how much they change each time

# The radio's own faults, here those of an ordinary SDR, and what else it hears.
radio:
  phase_noise_deg: 2         # RMS, from symbol to symbol
  phase_jumps: true          # a new phase in every CPI
  frequency_offset_hz: 30
  timing_jitter_s: 0.5e-9    # RMS, from CPI to CPI
  slips: 0.001               # the share of the CPIs that come a sample early or late
  gain_steps_db: 0.2         # each CPI is this much weaker, as it should be, or stronger
  tones: {count: 1, power_db: 20}    # loud subcarriers, over the noise
  bursts: none               # {count, power_db}: loud symbols, other ones in each CPI
  phone: false               # true: each symbol is a phone's sounding, with its own phase and timing, and some are missing
  neighbours_db: []          # wideband transmitters that reach the receive panel directly
