# The seeded scenes of `periscope scoreboard`. Each has the changes to config/default.yaml, a scene as in
# config/scene.yaml, and a length. Only its second half is scored.

faint:
  seconds: 8
  site: &surface {beams: {method: steer}}
  scene:
    targets: [{position_m: [5, 170, 55], velocity_mps: [0, -12, -2], snr_db: 10}]

clutter:
  seconds: 12
  site: *surface
  scene:
    leak_db: 10
    scatterers: &walls
      - {position_m: [-14, 48, 32], snr_db: 50}
      - {position_m: [25, 105, 42], snr_db: 50}
      - {position_m: [-6, 165, 52], snr_db: 50}
    targets: &drone [{position_m: [5, 180, 57], velocity_mps: [0, -15, -2.6], snr_db: 15, from_s: 4}]

unsteady-radio:
  seconds: 12
  site: *surface
  scene:
    leak_db: 10
    scatterers: *walls
    targets: *drone
    radio: {phase_noise_deg: 3, phase_jumps: true, frequency_offset_hz: 40, timing_jitter_s: 2e-9, gain_steps_db: 1}

interference:
  seconds: 12
  site: *surface
  scene:
    leak_db: 10
    scatterers: *walls
    targets: *drone
    radio: {tones: {count: 2, power_db: 30}, bursts: {count: 3, power_db: 30}, neighbours_db: [20]}

hover-by-a-tree:
  seconds: 20
  site: *surface
  scene:
    scatterers: [{position_m: [-8, 90, 41], snr_db: 30, sway_mps: 0.25}]
    targets: [{position_m: [8, 180, 57], velocity_mps: [0, -10, -1.8], snr_db: 20, echo: log_normal, from_s: 6, hover_s: 12}]

strong-and-faint:
  seconds: 6
  site: *surface
  scene:
    targets:
      - {position_m: [4, 60, 36], velocity_mps: [1, 9, 1.6], snr_db: 50}
      - {position_m: [10, 185, 57], velocity_mps: [0, -8, -1.4], snr_db: 15}

eight-antennas:
  seconds: 12
  site:
    radio: {subcarriers: 64, subcarrier_spacing_hz: 480e3, symbols: 32, symbol_s: 2.5e-4, guard_symbols: 208}
    base_station: {position_m: [0, 0, 0], rx_elements: [8, 1]}
    ris: {enabled: false}
    scan: {azimuths_deg: [-30, -20, -10, 0, 10, 20, 30], elevations_deg: [0], subvolume_deg: [10, 10]}
  scene:
    leak_db: 10
    scatterers: [{position_m: [-30, 80, 0], snr_db: 45}]
    targets:
      - {position_m: [-45, 170, 0], velocity_mps: [5, -8, 0], snr_db: 16, echo: log_normal}
      - {position_m: [30, 60, 0], velocity_mps: [0, 9, 0], snr_db: 30, echo: log_normal}

mover-outshines-scene:
  seconds: 16
  site:
    radio: {carrier_hz: 2.45e9, subcarriers: 64, subcarrier_spacing_hz: 1.2e6, symbols: 1, symbol_s: 0.04, guard_symbols: 0}
    base_station: {position_m: [0, 0, 0], rx_elements: [1, 1]}
    ris: {enabled: false}
    scan: {range_m: {from: 3, to: 100, steps: 57}, range_rate_mps: {from: 0, to: 0, steps: 1}}
    tracker: {max_speed_mps: 6}
  scene:
    scatterers: [{position_m: [0, 30, 0], snr_db: 25, drift_rad_per_s: 0.5}]
    targets: [{position_m: [0, 12, 0], velocity_mps: [0, 2, 0], snr_db: 40, echo: steady, depth_m: 0.3}]
