id: uat_sync_detector
label: UAT Sync Detector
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

inputs:
- domain: stream
  dtype: ${ format.port }

outputs:
- domain: message
  id: pdus
  optional: true

asserts:
- ${ 1.024e6 <= sample_rate <= 20e6 }
- ${ abs(channel_offset_hz) <= sample_rate / 2 - 300e3 }

templates:
  imports: |-
    from gnuradio import uat
    from gnuradio.uat.blocks import try_set
  make: |-
    uat.sync_detector(
        sample_rate=${sample_rate},
        format='${format}',
        channel_offset_hz=${channel_offset_hz},
        live=${live},
        time_source='${time_source}')
  callbacks:
  - try_set(self.${id}.set_channel_offset_hz, ${channel_offset_hz})

documentation: |-
  Finds sync words, and publishes the samples of the burst that each may begin, at two samples a bit: 904
  for ADS-B and 8,968 for an uplink. The first sync bit is at sample 32. Follow it with the CPFSK
  Demodulator.

  Sample Rate is from 1.024 to 20 MS/s. Channel Offset is where 978 MHz lies in the samples, if the radio is
  tuned off-centre. It must be 300 kHz inside the band, and under 650 kHz costs sensitivity.

  Set Live Input for a radio: the block then never waits for a slow subscriber, but drops and counts.

  Time Source chooses what rx_time counts from. Automatic follows rx_time tags if any come, and otherwise
  the system clock if live, or the first sample if not.

  Keys: sync (adsb or uplink), rx_time, time_source, time_error_ns, stream_ns, level_dbfs, ebn0_db,
  carrier_offset_hz.

file_format: 1
