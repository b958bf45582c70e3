id: uat_iq_source
label: UAT IQ Source
category: '[UAT]'
flags: [python]

parameters:
- id: path
  label: File
  dtype: file_open
  default: uat.cf32
- id: format
  label: Sample Format
  dtype: enum
  default: CF32H
  options: [CF32H, CS16H, CS8, CU8]
  option_labels: [Complex, CS16H, CS8, CU8]
  option_attributes:
    port: [complex, sc16, sc8, sc8]
- id: offset
  label: Offset (bytes)
  dtype: int
  default: '0'
  hide: part
- id: length
  label: Length (bytes)
  dtype: int
  default: '-1'
  hide: part
- id: throttle_rate
  label: Throttle (samples/s)
  dtype: real
  default: '0'
  hide: part
- id: channels
  label: Channels
  dtype: int
  default: '1'
  hide: part

outputs:
- domain: stream
  dtype: ${ format.port }
  multiplicity: ${ channels }

asserts:
- ${ len(path) > 0 }
- ${ offset >= 0 }
- ${ length >= -1 }
- ${ throttle_rate == 0 or throttle_rate >= 1 }
- ${ channels in (1, 2) }

templates:
  imports: |-
    from gnuradio import uat
    from gnuradio.uat.blocks import try_set
  make: |-
    uat.iq_source(
        path=${path},
        format='${format}',
        offset=${offset},
        length=${length},
        throttle_rate=${throttle_rate},
        channels=${channels})
  callbacks:
  - try_set(self.${id}.set_throttle_rate, ${throttle_rate})

documentation: |-
  Reads IQ samples from a file or a pipe (/dev/stdin too) without converting them, and ends the flowgraph at
  their end. A pipe's samples are passed on within 34 ms, and the flowgraph can be stopped while the pipe is
  idle.

  Offset and Length pick the samples out of a file with a header; a length of -1 is all that follow.
  Throttle limits the samples a second; 0 is no limit. With two channels, the file's samples alternate.

file_format: 1
