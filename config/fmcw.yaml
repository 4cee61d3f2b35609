# A 77 GHz FMCW radar: a chirp's samples stand for subcarriers, and chirps for symbols.
# Replay its frames with --conjugate. docs/your-recording.md has the steps.

radio:
  carrier_hz: 77.768e9           # the middle of the sampled part of the chirp
  subcarriers: 256               # samples in a chirp
  subcarrier_spacing_hz: 6e6     # the slope over the sample rate: 30 MHz/us over 5 MS/s
  symbols: 64                    # chirps in a frame
  symbol_s: 160e-6               # from one chirp to the next
  guard_symbols: 186             # the pause between frames, in chirps: 25 frames a second

base_station: {position_m: [0, 0, 0], rx_elements: [1, 1]}
ris: {enabled: false}

scan:
  range_m: {from: 0.5, to: 12, steps: 220}
  range_rate_mps: {from: -3, to: 3, steps: 61}

tracker: {max_speed_mps: 3}
