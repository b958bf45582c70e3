id: uat_mso_scheduler
label: UAT MSO Scheduler
category: '[UAT]'
flags: [python]

parameters:
- id: channels
  label: Data Channels
  dtype: int_vector
  default: '[1]'
- id: clock
  label: Clock
  dtype: enum
  default: system
  options: [system, messages]
  option_labels: [System, Messages]
- id: start_time
  label: Start (Unix s)
  dtype: int
  default: '0'
  hide: ${ 'all' if clock == 'system' else 'part' }

inputs:
- {domain: message, id: pdus}

outputs:
- {domain: message, id: pdus}

asserts:
- ${ len(channels) == len(set(channels)) > 0 and 1 <= min(channels) and max(channels) <= 32 }
- ${ start_time >= 0 }

templates:
  imports: |-
    from gnuradio import uat
    from gnuradio.uat.blocks import try_set
  make: |-
    uat.mso_scheduler(
        channels=${channels},
        clock='${clock}',
        start_time=${start_time},
    )
  callbacks:
  - try_set(self.${id}.set_channels, ${channels})

documentation: |-
  Gives each payload its message start opportunity, and sets tx_time. PDUs leave in order of time.

  ADS-B gets the next second that its address has not used, and the MSO of the standard's generator, from
  the restricted range on the ground. An uplink gets the slot of the next data channel. A PDU from Frame
  Builder keeps the MSO for which it was built.

  Data Channels: a ground station's, from 1 to 32.
  Clock: System uses the computer's next second. Messages counts seconds from Start.

  Data Channels can change while the flowgraph runs.

file_format: 1
