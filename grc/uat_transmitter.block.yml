id: uat_transmitter
label: UAT Transmitter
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
- id: clock
  label: Clock
  dtype: enum
  default: system
  options: [system, messages, free]
  option_labels: [System, Messages, Free]
- id: start_time
  label: Start (Unix s)
  dtype: int
  default: '0'
  hide: ${ 'all' if clock == 'system' else 'part' }
- id: duration_s
  label: Duration (s)
  dtype: int
  default: '10'
  hide: ${ 'none' if clock == 'free' else 'all' }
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
- id: length_tag
  label: Length Tag
  dtype: string
  default: ''
  hide: ${ 'part' if mode == 'bursts' else 'all' }
- id: amplitude
  label: Amplitude
  dtype: real
  default: '0.7'
  hide: part
- id: suppression
  label: Suppression Output
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part

inputs:
- {domain: message, id: state, optional: true}
- {domain: message, id: uplinks, optional: true}

outputs:
- {domain: stream, dtype: complex}
- domain: stream
  label: suppression
  dtype: byte
  hide: ${ not suppression }
- {domain: message, id: ownship, optional: true}

asserts:
- ${ len(address) in (0, 6) and not address.upper().strip('0123456789ABCDEF') }
- ${ len(call_sign) <= 8 and (call_sign.isalnum() or not call_sign) }
- ${ len(squawk) in (0, 4) and not squawk.strip('01234567') }
- ${ isinstance(inputs, dict) and isinstance(installation, dict) }
- ${ start_time >= 0 }
- ${ 1 <= duration_s <= 1800 }
- ${ 2e6 <= sample_rate <= 20e6 }
- ${ 0 < amplitude <= 1 }

templates:
  imports: |-
    from gnuradio import uat
    from gnuradio.uat.blocks import try_set
  make: |-
    uat.transmitter(
        sample_rate=${sample_rate},
        mode='${mode}',
        amplitude=${amplitude},
        length_tag=${length_tag},
        suppression=${suppression},
        address=${address} or None,
        equipment_class='${equipment_class}',
        category='${emitter_category}',
        call_sign=${call_sign},
        squawk=${squawk},
        state=${inputs},
        clock='${clock}',
        start_time=${start_time},
        duration_s=${duration_s},
        **${installation},
    )
  callbacks:
  - try_set(self.${id}.set_amplitude, ${amplitude})
  - try_set(self.${id}.set_call_sign, ${call_sign})
  - try_set(self.${id}.set_squawk, ${squawk})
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
  A whole ADS-B transmitter, from an aircraft's or a vehicle's state to samples.

  978 MHz is a safety-of-life channel. Send the samples to a file, or to a radio on a cable or in a
  shielded box. Never connect an antenna.

  state: dictionaries of inputs such as latitude, longitude, pressure_altitude_ft, speed_kt, track_deg,
  squawk, emergency or ident, perhaps with the time at which they were true. Each lapses as the standard says.
  uplinks: a receiver's PDUs, for the uplink feedback and for timing without UTC.
  ownship: a report of each message sent.

  Address: leave it empty to use a self-assigned one.
  Standing State: inputs that hold until a message replaces them. The position moves on with the velocity.
  Installation: further settings, such as length_m and width_m. docs/transmitting.md lists both kinds.
  Clock: System sends in real time. Messages follows each state's time, or counts a second for each.
  Free makes Duration seconds at once, and ends the flowgraph.
  Mode, Length Tag and Suppression Output are as for the CPFSK Modulator. Use 8 MS/s or more for a radio.

  Amplitude, Call Sign, Squawk and Standing State can change while the flowgraph runs. Of the state, only
  what differs is applied, so the aircraft flies on from where it is.

file_format: 1
