id: uat_raw_server
label: UAT Raw Line Server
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
  default: '30978'
- id: legacy
  label: Legacy (No Header)
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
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
    uat.raw_server(
        host=${host},
        port=${port},
        legacy=${legacy},
        heartbeat_s=${heartbeat_s},
        producers=${producers})
  callbacks:
  - try_set(self.${id}.set_heartbeat_s, ${heartbeat_s})

documentation: |-
  Serves dump978 raw lines over TCP, for readsb, PiAware and skyaware978. With a heartbeat, the header
  line is sent again after so many idle seconds, except in legacy mode.

  Listen on 0.0.0.0 to serve other computers. Up to 500 clients are served; one that falls 1 MB behind,
  sends more than 64 kB in a second or acknowledges nothing for 60 s is dropped.

  Producers is the number of blocks that feed the input; the flowgraph ends when all of them have. A PDU
  that is not a UAT message is counted and dropped.

  Heartbeat can change while the flowgraph runs.

file_format: 1
