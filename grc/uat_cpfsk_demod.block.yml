id: uat_cpfsk_demod
label: UAT CPFSK Demodulator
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
  make: uat.cpfsk_demod()

documentation: |-
  Turns the Sync Detector's bursts into the 48 or 552 bytes that follow the sync word, by coherent sequence
  detection. Times and measurements are improved by the whole burst. Follow it with the Uplink
  Deinterleaver.

  A trigger that no signal follows gives nothing. A malformed PDU is counted and dropped.

file_format: 1
