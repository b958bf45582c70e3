id: uat_receiver
label: UAT Receiver
category: '[UAT]'
flags: [python]

parameters:
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: '2083334'
- id: format
  label: Sample Format
  dtype: enum
  default: CF32H
  options: [CF32H, CS16H, CS8, CU8]
  option_labels: [Complex, CS16H, CS8, CU8]
  option_attributes:
    port: [complex, sc16, sc8, sc8]
- id: channel_offset_hz
  label: Channel Offset (Hz)
  dtype: real
  default: '0'
  hide: part
- id: antennas
  label: Antennas
  dtype: int
  default: '1'
  hide: part
- id: live
  label: Live Input
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
- id: time_source
  label: Time Source
  dtype: enum
  default: auto
  options: [auto, stream, system, radio]
  option_labels: [Automatic, First sample, System clock, Radio's tags]
  hide: part
- id: deep
  label: Deep Decoding
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']

inputs:
- domain: stream
  dtype: ${ format.port }
  multiplicity: ${ antennas }

outputs:
- domain: message
  id: pdus
  optional: true

asserts:
- ${ 1.024e6 <= sample_rate <= 20e6 }
- ${ abs(channel_offset_hz) <= sample_rate / 2 - 300e3 }
- ${ antennas in (1, 2) }

templates:
  imports: |-
    from gnuradio import uat
    from gnuradio.uat.blocks import try_set
  make: |-
    uat.receiver(
        sample_rate=${sample_rate},
        format='${format}',
        channel_offset_hz=${channel_offset_hz},
        antennas=${antennas},
        live=${live},
        time_source='${time_source}',
        deep=${deep})
  callbacks:
  - try_set(self.${id}.set_channel_offset_hz, ${channel_offset_hz})
  - try_set(self.${id}.set_deep, ${deep})

documentation: |-
  Receives basic, long and uplink messages from IQ samples, and publishes each corrected payload as a PDU,
  in time order. It also filters out interference, and separates bursts that overlap.

  Sample Rate is from 1.024 to 20 MS/s. Channel Offset is where 978 MHz lies in the samples, if the radio is
  tuned off-centre. It must be 300 kHz inside the band, and under 650 kHz costs sensitivity.

  Set Live Input for a radio: the block then never waits for a slow subscriber, but drops and counts.

  Time Source chooses what rx_time counts from. Automatic follows rx_time tags if any come, and otherwise
  the system clock if live, or the first sample if not.

  With two antennas, which must be sampled together, each message comes once and names the input that heard
  it best.

  Deep Decoding tries soft decisions on the bursts that the standard's hard decisions lose. It hears about
  1 dB more for more CPU, and marks what it recovers with the key deep.

  Keys: kind, rx_time, time_source, time_error_ns, stream_ns, level_dbfs, ebn0_db, carrier_offset_hz,
  corrected, antenna, deep.

file_format: 1
