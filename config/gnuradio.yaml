# For src/examples/gnuradio/ofdm_radar.grc: 1 MS/s, an FFT of 256, a prefix of 64, 200 subcarriers.
#   periscope serve --config config/gnuradio.yaml
#   periscope bridge gnuradio --fft 256 --prefix 64 --config config/gnuradio.yaml

radio:
  carrier_hz: 2.4e9
  subcarriers: 200
  subcarrier_spacing_hz: 3906.25 # the sample rate over the FFT length
  symbols: 64
  symbol_s: 320e-6               # (256 + 64) samples
  guard_symbols: 0
  cyclic_prefix_s: 64e-6

base_station:
  position_m: [0, 0, 0]
  rx_elements: [1, 1]            # the channels after the reference

ris:
  enabled: false

scan:
  range_m: {from: 200, to: 8000, steps: 80}
  range_rate_mps: {from: -40, to: 40, steps: 53}
