id: uat_navigator
label: UAT Backup Navigator
category: '[UAT]'
flags: [python]

parameters:
- id: altitude_ft
  label: Altitude (ft)
  dtype: real
  default: '0'
- id: station_altitude_ft
  label: Stations' Altitude (ft)
  dtype: real
  default: '0'
- id: max_error_m
  label: Largest Error (m)
  dtype: real
  default: '1000'

inputs:
- domain: message
  id: pdus

outputs:
- domain: message
  id: pdus
  optional: true
- domain: message
  id: fixes
  optional: true

asserts:
- ${ max_error_m > 0 }

templates:
  imports: |-
    from gnuradio import uat
    from gnuradio.uat.blocks import try_set
  make: |-
    uat.navigator(
        altitude_ft=${altitude_ft},
        station_altitude_ft=${station_altitude_ft},
        max_error_m=${max_error_m})
  callbacks:
  - try_set(self.${id}.set_altitude_ft, ${altitude_ft})
  - try_set(self.${id}.set_station_altitude_ft, ${station_altitude_ft})
  - try_set(self.${id}.set_max_error_m, ${max_error_m})

documentation: |-
  Finds the receiver's own position and clock from the uplinks of three or more UTC-coupled ground stations.
  It is not for navigating an aircraft.

  pdus passes every message on, with UTC as its rx_time while there is a fix. fixes sends a PDU each second:
  its dict has lat, lon and the 95 % error ellipse, and its bytes are a GDL 90 own-ship report marked as
  coarse.

  Altitudes are above the ellipsoid. An uplink does not give its station's, so one is taken for all.

  Largest Error: there is no fix if the ellipse's semi-major axis would be longer.

  Every parameter can change while the flowgraph runs.

file_format: 1
