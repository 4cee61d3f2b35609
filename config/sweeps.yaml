# A UWB radar or a network analyser: frequencies stand for subcarriers, and sweeps for symbols.
# docs/your-recording.md has the steps.

radio:
  carrier_hz: 4e9                # the middle of the sweep
  subcarriers: 101               # points in a sweep
  subcarrier_spacing_hz: 15e6
  symbols: 8                     # sweeps that are taken together; 1 if they are too slow for Doppler
  symbol_s: 0.01                 # from one sweep to the next
  guard_symbols: 0

base_station: {position_m: [0, 0, 0], rx_elements: [1, 1]}
ris: {enabled: false}

scan:
  range_m: {from: 0.3, to: 8, steps: 140}
  range_rate_mps: {from: -1.5, to: 1.5, steps: 13}

tracker: {max_speed_mps: 1.5}
