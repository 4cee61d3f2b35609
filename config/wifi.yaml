# Wi-Fi channel estimates on 80 MHz: each packet stands for a symbol.
# docs/your-recording.md has the steps.

radio:
  carrier_hz: 5.21e9
  subcarriers: 256
  subcarrier_spacing_hz: 312.5e3
  empty_subcarriers: [{from: 0, to: 5}, {from: 127, to: 129}, {from: 251, to: 255}]
  symbols: 32                    # packets that are taken together
  symbol_s: 0.002                # from one packet to the next
  guard_symbols: 0
  range_offset_m: auto           # the direct path is the origin of range

base_station: {position_m: [0, 0, 0], rx_elements: [1, 1]}
ris: {enabled: false}

scan:
  range_m: {from: 1, to: 30, steps: 30}
  range_rate_mps: {from: -3, to: 3, steps: 27}

tracker: {max_speed_mps: 3}
