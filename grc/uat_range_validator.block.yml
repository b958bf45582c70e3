id: uat_range_validator
label: UAT Range Validator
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
  dtype: raw
  default: None
- id: clock
  label: Clock
  dtype: string
  options: [auto, uplinks, given]
  option_labels: [Radio or uplinks, Uplinks, As given]
  default: auto

inputs:
- domain: message
  id: pdus

outputs:
- domain: message
  id: pdus

asserts:
- ${ -90 <= latitude <= 90 }
- ${ -180 <= longitude <= 180 }
- ${ altitude_ft is None or isinstance(altitude_ft, (int, float)) }
- ${ clock in ('auto', 'uplinks', 'given') }

templates:
  imports: |-
    from gnuradio import uat
    from gnuradio.uat.blocks import try_set
  make: |-
    uat.range_validator(
        latitude=${latitude},
        longitude=${longitude},
        altitude_ft=${altitude_ft},
        clock=${clock})
  callbacks:
  - try_set(self.${id}.set_latitude, ${latitude})
  - try_set(self.${id}.set_longitude, ${longitude})
  - try_set(self.${id}.set_altitude_ft, ${altitude_ft})
  - try_set(self.${id}.set_clock, ${clock})

documentation: |-
  Compares each target's range by time of flight with the range to the position that it reports. Every
  message is passed on. ADS-B gains range_check (confirmed, suspect or unchecked), range_error_m (measured
  less reported) and, if it carries an MSO, range_m.

  The position is the antenna's, with its altitude above the ellipsoid. With an altitude of None, a target
  that is nearly overhead gets the benefit of the doubt.

  Clock: the block needs UTC. It takes that from a GPS-disciplined radio, or locks to uplinks by itself. "As
  given" trusts rx_time wherever it came from.

  Every parameter can change while the flowgraph runs.

file_format: 1
