# What "demo --uplink" shows: two bodies that a phone lights, at a station with config/uplink.yaml.

targets:
  - {position_m: [15, 55, 3], velocity_mps: [0, 6, 0], snr_db: 26, until_s: 11, repeat_s: 13, echo: log_normal}
  - {position_m: [-20, 110, 3], velocity_mps: [2, -3, 0], turn_mps2: 0.7, snr_db: 22, echo: log_normal}

scatterers:
  - {position_m: [40, 70, 3], snr_db: 45}
  - {position_m: [-5, 135, 3], snr_db: 42}

leak_db: 15                  # the direct path from the phone

radio:
  phone: true
