id: uat_raw_source
label: UAT Raw Line Source
category: '[UAT]'
flags: [python]

parameters:
- id: path
  label: File
  dtype: file_open
  default: ''
- id: speed
  label: Speed
  dtype: real
  default: '0'
- id: present_time
  label: Times
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: [As Logged, Present]
  hide: part

outputs:
- domain: message
  id: pdus

asserts:
- ${ 0 <= speed <= 1e6 }

templates:
  imports: |-
    from gnuradio import uat
    from gnuradio.uat.blocks import try_set
  make: |-
    uat.raw_source(
        path=${path},
        speed=${speed},
        present_time=${present_time})
  callbacks:
  - try_set(self.${id}.set_path, ${path})
  - try_set(self.${id}.set_speed, ${speed})
  - try_set(self.${id}.set_present_time, ${present_time})

documentation: |-
  Publishes the messages in a log of dump978 raw lines, plain or gzip, and ends the flowgraph at its end.
  With no file it reads standard input. A bad line is counted and skipped, and the first 100 are logged.

  A Speed of 1 keeps the messages as far apart as their times say, 2 is twice as fast, and 0 never waits.
  Choose Present times for a replay to PiAware or skyaware978, which discard messages with any other.

  All three can change while the flowgraph runs. A new file is read from its start.

file_format: 1
