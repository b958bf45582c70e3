id: uat_raw_client
label: UAT Raw Line Client
category: '[UAT]'
flags: [python]

parameters:
- id: address
  label: Receiver
  dtype: string
  default: 127.0.0.1:30978
- id: reconnect_interval_s
  label: Reconnect Interval (s)
  dtype: real
  default: '5'
  hide: part

outputs:
- domain: message
  id: pdus

asserts:
- ${ len(address) > 0 }
- ${ 0 <= reconnect_interval_s <= 86400 }

templates:
  imports: |-
    from gnuradio import uat
    from gnuradio.uat.blocks import try_set
  make: |-
    uat.raw_client(
        address=${address},
        reconnect_interval_s=${reconnect_interval_s})
  callbacks:
  - try_set(self.${id}.set_address, ${address})
  - try_set(self.${id}.set_reconnect_interval_s, ${reconnect_interval_s})

documentation: |-
  Publishes the messages from the raw port of another receiver, such as uat_rx.py or dump978-fa, at
  HOST[:PORT]. The port is 30978 if not given. A message that comes without a time gets the computer's.
  A bad line is counted and skipped, and the first 100 are logged.

  A connection that fails or closes is tried again after the Reconnect Interval. With 0 it ends the
  flowgraph instead.

  Both can change while the flowgraph runs.

file_format: 1
