id: uat_rs_decoder
label: UAT Reed-Solomon Decoder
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
  make: uat.rs_decoder()

documentation: |-
  Corrects frames of 30, 48 or 552 de-interleaved bytes, and publishes their payloads with the keys kind and
  corrected. A frame that cannot be corrected gives nothing.

  A malformed PDU is counted and dropped.

file_format: 1
