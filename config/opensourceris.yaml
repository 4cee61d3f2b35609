# An OpenSourceRIS (16 x 16 elements, 1 bit) on its USB serial line, at 5.5 GHz.
# No board was at hand: the driver was tested against a model of its firmware.
# docs/surfaces.md has the states at other frequencies.

radio:
  carrier_hz: 5.5e9
  guard_symbols: 146             # a dwell of 15 ms, since a pattern takes 6.3 ms on the line

base_station:
  pitch_m: [0.0273, 0.0273]      # half a wavelength

ris:
  elements: [16, 16]
  pitch_m: [0.02, 0.013]
  states:                        # at normal incidence: OFF, then ON
    - {gain_db: -4.9, phase_deg: -154.5}
    - {gain_db: -1.9, phase_deg: 11.5}
  controller: opensourceris:///dev/ttyUSB0

scan:
  azimuths_deg: [-15, -9, -3, 3, 9, 15]
  subvolume_deg: [6, 10]
