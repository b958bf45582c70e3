id: uat_json_sink
label: UAT JSON Sink
category: '[UAT]'
flags: [python]

parameters:
- id: path
  label: File
  dtype: file_save
  default: ''
- id: append
  label: Append
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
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
- ${ producers >= 1 }

templates:
  imports: from gnuradio import uat
  make: |-
    uat.json_sink(
        path=${path},
        append=${append},
        producers=${producers})

documentation: |-
  Writes a line of dump978's JSON for each ADS-B message to a file or, if File is empty, to standard
  output. Uplinks give nothing.

  From a recording nothing is lost: the receiver waits. From a live source, lines are dropped and counted
  once 8 MB are waiting.

  Producers is the number of blocks that feed the input; the flowgraph ends when all of them have. A PDU
  that is not a UAT message is counted and dropped.

file_format: 1
