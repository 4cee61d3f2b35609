# A receiver of its own, 150 m from the mast of the cell whose signal it uses. It takes channel
# estimates from a panel of 4 x 2 antennas. Put in your own places, and see the resolution and the
# blind zone with: periscope check --config FILE

radio:
  carrier_hz: 3.5e9
  subcarriers: 256
  subcarrier_spacing_hz: 120e3
  symbols: 64
  symbol_s: 5e-4
  guard_symbols: 0

base_station:
  position_m: [0, 0, 2]          # the receiver
  tx_position_m: [150, 0, 25]    # the cell's antenna
  rx_elements: [4, 2]
  turn_deg: 20                   # clockwise from +y, as seen from above
  tilt_deg: 15                   # upwards

ris:
  enabled: false

scan:                            # the directions count from the panel's boresight
  azimuths_deg: [-45, -30, -15, 0, 15, 30, 45]
  elevations_deg: [-10, 15]
  range_m: {from: 10, to: 250, steps: 100}   # half of what the way over a body adds to the baseline
  range_rate_mps: {from: -40, to: 40, steps: 61}
