id: uat_transceiver
label: UAT Transceiver
category: '[UAT]'
flags: [python]

parameters:
- id: address
  label: Address (hex)
  dtype: string
  default: F00001
- id: call_sign
  label: Call Sign
  dtype: string
  default: TEST1
- id: squawk
  label: Squawk
  dtype: string
  default: '1200'
- id: equipment_class
  label: Class
  dtype: enum
  default: A1H
  options: [A0, A1L, A1S, A1H, A1H-TS, A2, A3, B0, B1, B1-TS, B1S, B2, B3]
- id: emitter_category
  label: Category
  dtype: enum
  default: light
  options: [unknown, light, small, large, high_vortex, heavy, manoeuvrable, rotorcraft, glider,
    lighter_than_air, parachutist, ultralight, unmanned, space, emergency_vehicle, service_vehicle,
    point_obstacle, cluster_obstacle, line_obstacle]
  hide: part
- id: inputs
  label: Standing State
  dtype: raw
  default: dict(latitude=37.5, longitude=-122.3, pressure_altitude_ft=3500, speed_kt=110, track_deg=90, nic=8, nac_p=9)
  hide: part
- id: installation
  label: Installation
  dtype: raw
  default: dict()
  hide: part
- id: diversity
  label: Receivers
  dtype: enum
  default: None
  options: [None, "'single'", "'switched'", "'dual'"]
  option_labels: [As the class has, One antenna, One switched receiver, Two receivers]
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: '2083334'
- id: mode
  label: Mode
  dtype: enum
  default: continuous
  options: [continuous, bursts]
  option_labels: [Continuous (simulation), Tagged bursts (UHD)]
- id: start_time
  label: Start (Unix s)
  dtype: int
  default: '0'
  hide: ${ 'part' if mode == 'continuous' else 'all' }
- id: length_tag
  label: Length Tag
  dtype: string
  default: ''
  hide: ${ 'part' if mode == 'bursts' else 'all' }
- id: channel_offset_hz
  label: Channel Offset (Hz)
  dtype: real
  default: '0'
  hide: part
- id: amplitude
  label: Amplitude
  dtype: real
  default: '0.7'
  hide: part
- id: coupled
  label: Hears Own Bursts
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: standby
  label: Standby
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
- id: suppression
  label: Suppression Output
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part

inputs:
- domain: stream
  dtype: complex
  multiplicity: ${ 2 if diversity == "'dual'" or (diversity == 'None' and equipment_class in ('A2', 'A3')) else 1 }
- {domain: message, id: state, optional: true}
- {domain: message, id: time_marks, optional: true}
- {domain: message, id: async_msgs, optional: true}

outputs:
- {domain: stream, dtype: complex}
- domain: stream
  label: suppression
  dtype: byte
  hide: ${ not suppression }
- {domain: message, id: pdus, optional: true}
- {domain: message, id: ownship, optional: true}
- {domain: message, id: status, optional: true}
- {domain: message, id: switch, optional: true}

asserts:
- ${ len(address) in (0, 6) and not address.upper().strip('0123456789ABCDEF') }
- ${ len(call_sign) <= 8 and (call_sign.isalnum() or not call_sign) }
- ${ len(squawk) in (0, 4) and not squawk.strip('01234567') }
- ${ isinstance(inputs, dict) and isinstance(installation, dict) }
- ${ start_time >= 0 }
- ${ abs(channel_offset_hz) <= sample_rate / 2 - 300e3 }
- ${ 2e6 <= sample_rate <= 20e6 }
- ${ 0 < amplitude <= 1 }

templates:
  imports: |-
    from gnuradio import uat
    from gnuradio.uat.blocks import try_set
  make: |-
    uat.transceiver(
        sample_rate=${sample_rate},
        mode='${mode}',
        start_time=${start_time},
        address=${address} or None,
        equipment_class='${equipment_class}',
        category='${emitter_category}',
        call_sign=${call_sign},
        squawk=${squawk},
        state=${inputs},
        diversity=${diversity},
        coupled=${coupled},
        standby=${standby},
        amplitude=${amplitude},
        length_tag=${length_tag},
        suppression=${suppression},
        channel_offset_hz=${channel_offset_hz},
        **${installation},
    )
  callbacks:
  - try_set(self.${id}.set_amplitude, ${amplitude})
  - try_set(self.${id}.set_call_sign, ${call_sign})
  - try_set(self.${id}.set_squawk, ${squawk})
  - try_set(self.${id}.set_standby, ${standby})
  - |-
    <%
        # Companion would write self.NAME for a keyword that is also a variable's name, so each is quoted.
        import ast
        tree = ast.parse(inputs.strip())
        for node in ast.walk(tree):
            if isinstance(node, ast.keyword) and node.arg:
                node.arg, node.value = None, ast.Dict([ast.Constant(node.arg)], [node.value])
    %>\
    try_set(self.${id}.set_state, ${ast.unparse(tree)})

documentation: |-
  A whole airborne unit. It sends and receives by one clock, that of the received samples, does not report its
  own messages as traffic, and tests and monitors itself. docs/transceiver.md describes it.

  978 MHz is a safety-of-life channel. Send the samples to a file, a simulation, or a radio on a cable or in a
  shielded box. Never connect an antenna.

  in: the samples of the top antenna, and with two receivers also those of the bottom one.
  state: as for the Transmitter. time_marks: the radio's rx_time at each pulse of a UTC source.
  async_msgs: from a USRP Sink, which tells the monitor of each burst that it sent.
  pdus: what others sent. ownship: a report of each message sent. status: failures and warnings, as they change.
  switch: the antenna that one switched receiver is to have, and from when.

  Mode: in Continuous both streams begin at Start, and the output may be fed back to the input.
  Tagged bursts takes the time from a USRP Source's tags.
  Hears Own Bursts: whether the monitor can count on each burst reaching the input. If not, connect async_msgs.
  Standby: it only receives.
  The rest are as for the Transmitter and the Receiver.

  Amplitude, Call Sign, Squawk, Standing State and Standby can change while the flowgraph runs.

file_format: 1
