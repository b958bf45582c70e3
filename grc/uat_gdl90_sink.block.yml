id: uat_gdl90_sink
label: UAT GDL 90 Sink
category: '[UAT]'
flags: [python]

parameters:
- id: address
  label: Tablet (HOST[:PORT])
  dtype: string
  default: 127.0.0.1:4000
- id: producers
  label: Producers
  dtype: int
  default: '1'
  hide: part

inputs:
- domain: message
  id: pdus

asserts:
- ${ len(address) > 0 }
- ${ producers >= 1 }

templates:
  imports: from gnuradio import uat
  make: |-
    uat.gdl90_sink(
        address=${address},
        producers=${producers})

documentation: |-
  Sends GDL 90 over UDP to a tablet: uplinks as they come, and each second a heartbeat and a report for
  each target. The port is 4000 if none is given.

  Producers is the number of blocks that feed the input; the flowgraph ends when all of them have. A PDU
  that is not a UAT message is counted and dropped.

file_format: 1
