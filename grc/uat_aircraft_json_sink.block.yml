id: uat_aircraft_json_sink
label: UAT aircraft.json Sink
category: '[UAT]'
flags: [python]

parameters:
- id: directory
  label: Directory
  dtype: string
  default: uat-json
- id: history_count
  label: History Files
  dtype: int
  default: '120'
  hide: part
- id: history_interval_s
  label: History Interval (s)
  dtype: real
  default: '30'
  hide: part
- id: latitude
  label: Latitude (deg)
  dtype: raw
  default: None
  hide: part
- id: longitude
  label: Longitude (deg)
  dtype: raw
  default: None
  hide: part
- id: producers
  label: Producers
  dtype: int
  default: '1'
  hide: part

inputs:
- domain: message
  id: pdus

asserts:
- ${ len(directory) > 0 }
- ${ history_count >= 0 }
- ${ history_interval_s > 0 }
- ${ latitude is None or -90 <= latitude <= 90 }
- ${ longitude is None or -180 <= longitude <= 180 }
- ${ (latitude is None) == (longitude is None) }
- ${ producers >= 1 }

templates:
  imports: |-
    from gnuradio import uat
    from gnuradio.uat.blocks import try_set
  make: |-
    uat.aircraft_json_sink(
        directory=${directory},
        history_count=${history_count},
        history_interval_s=${history_interval_s},
        latitude=${latitude},
        longitude=${longitude},
        producers=${producers})
  callbacks:
  - try_set(self.${id}.set_history_count, ${history_count})
  - try_set(self.${id}.set_history_interval_s, ${history_interval_s})
  - try_set(self.${id}.set_latitude, ${latitude})
  - try_set(self.${id}.set_longitude, ${longitude})

documentation: |-
  Keeps skyaware978's aircraft.json, receiver.json and history files in a directory, for the tar1090 and
  SkyAware maps. The directory is made if need be. Files are replaced whole, once a second.

  Latitude and Longitude are the receiver's, for the centre of the map. Give both or neither.

  Producers is the number of blocks that feed the input; the flowgraph ends when all of them have. A PDU
  that is not a UAT message is counted and dropped.

  The history and the position can change while the flowgraph runs.

file_format: 1
