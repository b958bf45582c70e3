id: uat_rs_encoder
label: UAT Reed-Solomon Encoder
category: '[UAT]'
flags: [python]

inputs:
- domain: message
  id: pdus

outputs:
- domain: message
  id: pdus
  optional: true

templates:
  imports: from gnuradio import uat
  make: uat.rs_encoder()

documentation: |-
  Adds parity to payloads of 18, 34 or 432 bytes. Keys such as tx_time pass through. Follow it with the
  Uplink Interleaver.

  A malformed PDU is counted and dropped.

file_format: 1
