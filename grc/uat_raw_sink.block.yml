id: uat_raw_sink
label: UAT Raw Line Sink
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
    uat.raw_sink(
        path=${path},
        append=${append},
        producers=${producers})

documentation: |-
  Writes a dump978 raw line for each message to a file or, if File is empty, to standard output.

  From a recording nothing is lost: the receiver waits. From a live source, lines are dropped and counted
  once 8 MB are waiting.

  Producers is the number of blocks that feed the input; the flowgraph ends when all of them have. A PDU
  that is not a UAT message is counted and dropped.

file_format: 1
