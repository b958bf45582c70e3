id: uat_uplink_interleaver
label: UAT Uplink Interleaver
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
  make: uat.uplink_interleaver()

documentation: |-
  Puts an uplink's six Reed-Solomon blocks in the order sent. ADS-B frames pass unchanged. Follow it with
  the CPFSK Modulator.

  A malformed PDU is counted and dropped.

file_format: 1
