# A 100 MHz station with four antennas, whose phones sound 272 blocks on a comb of 4, every 5 ms.
#   periscope serve --config config/uplink.yaml
#   periscope bridge e3 --config config/uplink.yaml --phone desk=0x4601 --phone window=0x4602

radio:
  carrier_hz: 3.5e9
  subcarriers: 816               # the sounding's tones
  subcarrier_spacing_hz: 120e3   # the comb times the carrier's spacing
  symbols: 32                    # soundings in a CPI
  symbol_s: 5e-3                 # their period
  guard_symbols: 0

base_station:
  position_m: [0, 0, 3]
  rx_elements: [4, 1]            # columns and rows of one polarisation, in the station's order
  pitch_m: [0.0428, 0.0428]
  tx_position_m: unknown         # a phone that is not named below gives ranges only

ris:
  enabled: false

scan:
  azimuths_deg: [-45, -30, -15, 0, 15, 30, 45]
  range_m: {from: 4, to: 120, steps: 80}
  range_rate_mps: {from: -4.2, to: 4.2, steps: 32}   # all that pilots 5 ms apart tell apart

tracker:
  max_speed_mps: 9               # a faster body crosses a range cell within a CPI; then use fewer symbols

# For one picture from all phones, set fusion: {enabled: true}.
sensors:
  desk:
    base_station: {tx_position_m: [-30, 40, 1]}
    location: &station {latitude_deg: 48.2, longitude_deg: 16.4}
  window:
    base_station: {tx_position_m: [35, 25, 1]}
    location: *station
