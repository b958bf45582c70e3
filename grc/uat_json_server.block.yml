id: uat_json_server
label: UAT JSON Server
category: '[UAT]'
flags: [python]

parameters:
- id: host
  label: Listen On
  dtype: string
  default: 127.0.0.1
- id: port
  label: Port
  dtype: int
  default: '30979'
- id: heartbeat_s
  label: Heartbeat (s)
  dtype: real
  default: '0'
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
- ${ 0 <= port <= 65535 }
- ${ heartbeat_s >= 0 }
- ${ producers >= 1 }

templates:
  imports: |-
    from gnuradio import uat
    from gnuradio.uat.blocks import try_set
  make: |-
    uat.json_server(
        host=${host},
        port=${port},
        heartbeat_s=${heartbeat_s},
        producers=${producers})
  callbacks:
  - try_set(self.${id}.set_heartbeat_s, ${heartbeat_s})

documentation: |-
  Serves a line of dump978's JSON for each ADS-B message over TCP. With a heartbeat, {"heartbeat":true} is
  sent after so many idle seconds.

  Listen on 0.0.0.0 to serve other computers. Up to 500 clients are served; one that falls 1 MB behind,
  sends more than 64 kB in a second or acknowledges nothing for 60 s is dropped.

  Producers is the number of blocks that feed the input; the flowgraph ends when all of them have. A PDU
  that is not a UAT message is counted and dropped.

  Heartbeat can change while the flowgraph runs.

file_format: 1
