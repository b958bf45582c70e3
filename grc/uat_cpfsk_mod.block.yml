id: uat_cpfsk_mod
label: UAT CPFSK Modulator
category: '[UAT]'
flags: [python]

parameters:
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: '2083334'
- id: mode
  label: Mode
  dtype: enum
  default: continuous
  options: [continuous, free_running, bursts]
  option_labels: [Continuous (file), Free-running (radio), Tagged bursts (UHD)]
- id: amplitude
  label: Amplitude
  dtype: real
  default: '0.7'
- id: start_ns
  label: Start Time (ns)
  dtype: int
  default: '-1'
  hide: ${ 'all' if mode == 'bursts' else 'part' }
- id: length_tag
  label: Length Tag
  dtype: string
  default: ''
  hide: ${ 'part' if mode == 'bursts' else 'all' }

inputs:
- domain: message
  id: pdus

outputs:
- domain: stream
  dtype: complex
- domain: stream
  label: suppression
  dtype: byte
  optional: true

asserts:
- ${ 2e6 <= sample_rate <= 20e6 }
- ${ 0 < amplitude <= 1 }
- ${ start_ns >= -1 }

templates:
  imports: |-
    from gnuradio import uat
    from gnuradio.uat.blocks import try_set
  make: |-
    uat.cpfsk_mod(
        sample_rate=${sample_rate},
        mode='${mode}',
        amplitude=${amplitude},
        start_ns=${start_ns},
        length_tag=${length_tag})
  callbacks:
  - try_set(self.${id}.set_amplitude, ${amplitude})

documentation: |-
  Sends each frame as a burst with the centre of its first sync bit at the PDU's tx_time or, without one,
  straight after the burst before. From 8 MS/s on, the spectrum mask is met with 3 dB to spare.

  978 MHz is a safety-of-life channel. Connect a radio only to a cable or a shielded box.

  Continuous is for files and simulations: silence fills the gaps, from Start Time (-1 for the whole second
  of the first PDU) to the latest burst. Free-running is for a radio that cannot time bursts: silence flows
  while there is nothing to send. Tagged bursts is for a UHD sink: tx_time with tx_sob and tx_eob, or with
  the length tag if one is named. 64 zeros follow each burst, to push it through the radio's filters.

  The suppression output is 1 throughout each transmission interval. Malformed and late PDUs are counted and
  dropped.

file_format: 1
