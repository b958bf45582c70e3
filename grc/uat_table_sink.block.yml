id: uat_table_sink
label: UAT Traffic Table
category: '[UAT]'
flags: [python]

parameters:
- id: receiver
  label: Receiver ID
  dtype: string
  default: ''
- id: log_interval_s
  label: Log Interval (s)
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
- ${ receiver == '' or receiver.isidentifier() }
- ${ log_interval_s >= 0 }
- ${ producers >= 1 }

templates:
  imports: |-
    from gnuradio import uat
    from gnuradio.uat.blocks import try_set
  make: |-
    uat.table_sink(
        statistics=(lambda: getattr(self, ${receiver}).statistics()) if ${receiver} else None,
        log_interval_s=${log_interval_s},
        producers=${producers})
  callbacks:
  - try_set(self.${id}.set_log_interval_s, ${log_interval_s})

documentation: |-
  Shows targets and ground stations on standard output, once a second. With a log interval, it logs a
  one-line summary that often instead.

  Give the ID of a UAT Receiver block, such as uat_receiver_0, to add the noise floor, clipping and advice
  on gain.

  Producers is the number of blocks that feed the input; the flowgraph ends when all of them have. A PDU
  that is not a UAT message is counted and dropped.

  Log Interval can change while the flowgraph runs.

file_format: 1
