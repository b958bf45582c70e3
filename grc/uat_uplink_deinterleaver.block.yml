id: uat_uplink_deinterleaver
label: UAT Uplink Deinterleaver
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
  make: uat.uplink_deinterleaver()

documentation: |-
  Sorts an uplink's 552 bytes into its six Reed-Solomon blocks. ADS-B frames pass unchanged. Follow it with
  the Reed-Solomon Decoder.

  A malformed PDU is counted and dropped.

file_format: 1
