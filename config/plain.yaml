# A plain OFDM radar: no surface, and channel estimates from one antenna. Copy this, put in your own
# numerology, and see what follows from it with: periscope check --config FILE

radio:
  carrier_hz: 3.5e9
  subcarriers: 256               # in order of frequency; if DC comes first, replay with --fftshift
  subcarrier_spacing_hz: 120e3
  empty_subcarriers: []          # those that hold noise alone; exact zeros are found by themselves
  symbols: 64
  symbol_s: 1.25e-4              # from one estimate to the next
  guard_symbols: 0               # symbols that pass between two CPIs

base_station:
  position_m: [0, 0, 0]          # the origin of range; the panel faces +y
  rx_elements: [1, 1]            # with more columns, it forms the beams of scan.azimuths_deg

ris:
  enabled: false

scan:
  range_m: {from: 5, to: 300, steps: 120}
  range_rate_mps: {from: -40, to: 40, steps: 33}

# For a single frame, or to see what stands still:
# detector: {remove_clutter: false}
