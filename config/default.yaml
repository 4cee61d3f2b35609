# Periscope's defaults: the site of the paper. Your own file gives only what differs from this one.
# A list replaces the whole list. Units are SI, z is up, and docs/configuration.md has the limits.

radio:
  carrier_hz: 3.5e9
  subcarriers: 32
  subcarrier_spacing_hz: 720e3   # between the subcarriers in use: every 48th of a 15 kHz grid
  empty_subcarriers: []          # such as DC and the guard bands: [0, 16, {from: 29, to: 31}]
  symbols: 64                    # in one CPI
  guard_symbols: 76              # between CPIs, for the surface to switch: a dwell is then 10 ms
  symbol_s: 7.142857142857143e-5
  cyclic_prefix_s: 4.7623e-6
  power_w: 4.803e-6              # on one subcarrier
  noise_w: 1.918e-16             # on one subcarrier and antenna; the adaptive detector ignores it
  range_offset_m: 0              # what cables and clocks add to every range; auto finds it
  leak_range_m: 0                # for auto: half the length of the direct path between the panels

base_station:                    # faces -y; without a surface its receive panel faces +y
  position_m: [-1.5, 1.5, 25]
  turn_deg: 0                    # of its panels, clockwise as seen from above
  tilt_deg: 0                    # raises their boresight
  tx_position_m: none            # without a surface: where the signal comes from, such as a cell or a phone, or unknown
  tx_elements: [5, 3]            # columns, rows
  rx_elements: [5, 3]
  pitch_m: [0.0431, 0.0431]      # between columns, between rows
  sends: streams                 # or antennas: it precodes for itself, and hands over what left them
  tx_chains: []                  # {gain_db, phase_deg} for each antenna, as calibrate finds them
  rx_chains: []

ris:                             # faces +y
  enabled: true                  # false: a plain OFDM radar that takes channel estimates
  position_m: [0, 0, 25]
  turn_deg: 0
  tilt_deg: 0
  elements: [8, 8]
  pitch_m: [0.0431, 0.0431]
  phase_bits: 0                  # 1 to 4 bits give 2 to 16 phases; 0 gives any phase
  states: []                     # measured states instead, {gain_db, phase_deg} each; OFF, then ON
  controller: none               # tcp://HOST:PORT, tls://HOST:PORT or opensourceris:///dev/ttyUSB0
  controller_timeout_s: 1
  tx_channel: none               # a .npy file with the measured link, [subcarrier][element][antenna]
  rx_channel: none               # the way back, [subcarrier][antenna][element]
  codebook: none                 # a .npy file with your own patterns, [beam][element]
  dead_elements: []              # those that stay in their first state, or at phase 0
  return_db: none                # from calibrate: with it, the service watches the surface's own return

users:
  positions_m: [[-150, -260, 1.5], [30, -420, 1.5], [170, -330, 1.5]]   # until channels arrive
  radar_share: 0.5               # of the power
  protect: true                  # keep the radar's beam in the users' null space
  precoding: separate            # or joint: no radar stream, and the users' beams lean towards the surface

scan:                            # directions are those of the panel that forms the beams
  azimuths_deg: [-18.75, -11.25, -3.75, 3.75, 11.25, 18.75]
  elevations_deg: [10]           # beam index = elevation index * azimuths + azimuth index
  subvolume_deg: [7.5, 10]       # the width and height that one beam covers
  range_m: {from: 10, to: 200, steps: 60}
  range_rate_mps: {from: -40, to: 40, steps: 9}

beams:                           # limits are in dB against the pointing direction
  method: optimize               # or steer, or paper
  transmitter_evm_db: -30        # optimize keeps the surface from sending this noise back; or none
  sidelobes: {azimuth_deg: [-60, 60], elevation_deg: [-30, 50], beyond_deg: 17.5, limit_db: -25}
  eavesdroppers: [{azimuth_deg: [-50, -40], elevation_deg: [0, 10], limit_db: -30}]
  jammers: [{azimuth_deg: [35, 45], elevation_deg: [15, 25], limit_db: -30}]

detector:
  method: adaptive               # or mti, a textbook radar with its own tracker; or paper: equal weights, noise_w as given
  plot_threshold: auto           # over the noise's mean: 4 for adaptive, 12 for mti, 5 for paper
  max_plots: 256                 # in one scan; the strongest are kept
  remove_clutter: true           # adaptive only: learn the fixed scene and take it out
  correct_radio: true            # adaptive only: undo the radio's faults against that scene
  taper: none                    # adaptive only: hamming or hann

tracker:
  method: doppler                # or paper
  scans: 15                      # the window
  false_alarm_rate: 1e-3         # the share of noise-only scans that report a track
  max_speed_mps: 40
  max_acceleration_mps2: auto    # 10, or the top speed in a second if that is less
  ignore: []                     # where no track starts: {corners_m: [[x, y], ...], height_m: [from, to]}, or either

# With a goal the radar takes the least share that finds this target, and radar_share is where it starts.
goal: none                       # {rcs_m2: 0.05, range_m: 60, pd: 0.9}, and most_share: 0.9

# Where the site's origin is on the earth, and the bearing of +y. ASTERIX and CoT need it.
# location: {latitude_deg: 41.49, longitude_deg: 13.83, altitude_m: 40, heading_deg: 0}

fusion:
  enabled: false                 # one picture from all sensors that have their own location under sensors:
  false_alarm_rate: auto         # the share of empty pictures that hold a track; auto is the sum of the sensors'
  max_wait_s: 0.25               # how long a scan waits for the other sensors' scans of its time
  tile_m: 1000                   # for periscope fuse: the side of the squares that machines share out
  map_tiles: none                # under the dashboard's map: https://HOST/{z}/{x}/{y}.png
  map_credit: none               # what the tiles' maker asks to have shown

outputs: []                      # asterix://HOST:PORT, cot://HOST:PORT, kafka://HOST:PORT/TOPIC

service:
  wait_strategy: blocking        # spinning saves a wake-up and takes a core for each sensor
  ring_slots: auto               # CPIs that may wait for each sensor; a power of two
  cores_per_sensor: auto         # 1 for small CPIs, and up to 4 for large ones; reports are the same
  max_sensors: 32
  silence_s: auto                # without a usable CPI for this long a sensor is blind: 2 s, or 5 scans
  kafka_properties: none         # a file of Kafka client settings, as for TLS or SASL

# Sensors whose site differs, by the name in their Hello. Each overlays the settings above.
# sensors:
#   north: {ris: {controller: "tcp://127.0.0.1:7420"}}
