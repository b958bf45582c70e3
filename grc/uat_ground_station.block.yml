id: uat_ground_station
label: UAT Ground Station
category: '[UAT]'
flags: [python]

parameters:
- id: latitude
  label: Latitude (deg)
  dtype: real
  default: '37.4'
- id: longitude
  label: Longitude (deg)
  dtype: real
  default: '-122.3'
- id: channels
  label: Data Channels
  dtype: int_vector
  default: '[1, 9, 17, 25]'
- id: site_id
  label: TIS-B Site ID
  dtype: int
  default: '1'
- id: reports
  label: Text Reports
  dtype: raw
  default: '[]'
  hide: part
- id: products
  label: FIS-B Products
  dtype: raw
  default: '[]'
  hide: part
- id: repeat_s
  label: Repeat (s)
  dtype: int
  default: '10'
  hide: part
- id: clients
  label: Clients
  dtype: raw
  default: '[]'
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
- {domain: message, id: pdus, optional: true}

outputs:
- {domain: stream, dtype: complex}
- domain: stream
  label: suppression
  dtype: byte
  hide: ${ not suppression }

asserts:
- ${ -90 <= latitude <= 90 and -180 <= longitude <= 180 }
- ${ len(channels) == len(set(channels)) > 0 and 1 <= min(channels) and max(channels) <= 32 }
- ${ 0 <= site_id <= 15 }
- ${ isinstance(reports, (list, tuple)) and isinstance(products, (list, tuple)) }
- ${ isinstance(clients, (list, tuple)) }
- ${ 1 <= repeat_s <= 86400 }
- ${ start_time >= 0 }
- ${ 1 <= duration_s <= 1800 }
- ${ 2e6 <= sample_rate <= 20e6 }
- ${ 0 < amplitude <= 1 }

templates:
  imports: |-
    from gnuradio import uat
    from gnuradio.uat.blocks import try_set
  make: |-
    uat.ground_station(
        latitude=${latitude},
        longitude=${longitude},
        channels=${channels},
        site_id=${site_id},
        reports=${reports},
        products=${products},
        clients=${clients},
        repeat_s=${repeat_s},
        clock='${clock}',
        start_time=${start_time},
        duration_s=${duration_s},
        sample_rate=${sample_rate},
        mode='${mode}',
        amplitude=${amplitude},
        length_tag=${length_tag},
        suppression=${suppression},
    )
  callbacks:
  - try_set(self.${id}.set_latitude, ${latitude})
  - try_set(self.${id}.set_longitude, ${longitude})
  - try_set(self.${id}.set_channels, ${channels})
  - try_set(self.${id}.set_site_id, ${site_id})
  - try_set(self.${id}.set_reports, ${reports})
  - |-
    <%
        # Companion would write self.NAME for a keyword that is also a variable's name, so each is quoted.
        import ast
        tree = ast.parse(products.strip())
        for node in ast.walk(tree):
            if isinstance(node, ast.keyword) and node.arg:
                node.arg, node.value = None, ast.Dict([ast.Constant(node.arg)], [node.value])
    %>\
    try_set(self.${id}.set_products, ${ast.unparse(tree)})
  - try_set(self.${id}.set_repeat_s, ${repeat_s})
  - try_set(self.${id}.set_clients, ${clients})
  - try_set(self.${id}.set_amplitude, ${amplitude})

documentation: |-
  A whole ground station: uplinks on its data channels, TIS-B and ADS-R targets, and their service status.

  978 MHz is a safety-of-life channel. Send the samples to a file, or to a radio on a cable or in a
  shielded box. Never connect an antenna.

  pdus takes, each to be sent once: a string, as a text report; a PDU with the key frame_type, as that
  information frame; an uplink, for its frames; an ADS-B payload, as a target. A target that was heard from
  the aircraft itself goes out as ADS-R.

  Text Reports: a list of strings, such as METARs, sent at every Repeat.
  FIS-B Products: values from gnuradio.uat.fisb, such as make_tfr and make_nexrad give, sent as often.
  Clients: the ICAO addresses that the service status names, such as ['F00001'].
  Clock: System sends in real time. Messages follows each PDU's time or rx_time. Free makes Duration seconds
  at once, and ends the flowgraph.
  Mode, Length Tag and Suppression Output are as for the CPFSK Modulator. Use 8 MS/s or more for a radio.

  Amplitude and the parameters above Clock can change while the flowgraph runs.

file_format: 1
