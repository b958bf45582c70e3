id: uat_uplink_clock
label: UAT Uplink Clock
category: '[UAT]'
flags: [python]

parameters:
- id: latitude
  label: Latitude (deg)
  dtype: real
  default: '0'
- id: longitude
  label: Longitude (deg)
  dtype: real
  default: '0'
- id: altitude_ft
  label: Altitude (ft)
  dtype: real
  default: '0'
- id: use_radio
  label: Radio's Time
  dtype: bool
  options: ['True', 'False']
  option_labels: [Keep, Replace]
  default: 'True'

inputs:
- domain: message
  id: pdus

outputs:
- domain: message
  id: pdus

asserts:
- ${ -90 <= latitude <= 90 }
- ${ -180 <= longitude <= 180 }

templates:
  imports: |-
    from gnuradio import uat
    from gnuradio.uat.blocks import try_set
  make: |-
    uat.uplink_clock(
        latitude=${latitude},
        longitude=${longitude},
        altitude_ft=${altitude_ft},
        use_radio=${use_radio})
  callbacks:
  - try_set(self.${id}.set_latitude, ${latitude})
  - try_set(self.${id}.set_longitude, ${longitude})
  - try_set(self.${id}.set_altitude_ft, ${altitude_ft})
  - try_set(self.${id}.set_use_radio, ${use_radio})

documentation: |-
  Locks the sample clock of a fixed receiver to the uplinks of UTC-coupled ground stations, and rewrites
  each message's rx_time. While it is locked, time_source is "uplink".

  The position is the antenna's, with its altitude above the ellipsoid. Every 30 m of error in it costs up
  to 100 ns.

  Radio's Time: a GPS-disciplined radio's times can be kept, for as long as the uplinks agree with them.

  Every parameter can change while the flowgraph runs.

file_format: 1
