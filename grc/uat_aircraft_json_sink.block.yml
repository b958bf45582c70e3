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
- id: latitude_deg
  label: Latitude (deg)
  dtype: raw
  default: None
  hide: part
- id: longitude_deg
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
- ${ latitude_deg is None or -90 <= latitude_deg <= 90 }
- ${ longitude_deg is None or -180 <= longitude_deg <= 180 }
- ${ producers >= 1 }

templates:
  imports: from gnuradio import uat
  make: |-
    uat.aircraft_json_sink(
        directory=${directory},
        history_count=${history_count},
        history_interval_s=${history_interval_s},
        latitude_deg=${latitude_deg},
        longitude_deg=${longitude_deg},
        producers=${producers})

documentation: |-
  Keeps skyaware978's aircraft.json, receiver.json and history files in a directory, for the tar1090 and
  SkyAware maps. The directory is made if need be. Files are replaced whole, once a second.

  Producers is the number of blocks that feed the input; the flowgraph ends when all of them have. A PDU
  that is not a UAT message is counted and dropped.

file_format: 1
