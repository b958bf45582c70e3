id: uat_fisb_decoder
label: UAT FIS-B Decoder
category: '[UAT]'
flags: [python]

parameters:
- id: format
  label: Format
  dtype: string
  default: json
  options: [json, text]
  option_labels: [JSON, Text]
- id: repeats
  label: Repeats
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: [Drop, Publish]

inputs:
- {domain: message, id: pdus}

outputs:
- {domain: message, id: pdus, optional: true}

asserts:
- ${ format in ('json', 'text') }
- ${ repeats in (False, True) }

templates:
  imports: |-
    from gnuradio import uat
    from gnuradio.uat.blocks import try_set
  make: uat.fisb_decoder(format=${format}, repeats=${repeats})
  callbacks:
  - try_set(self.${id}.set_format, ${format})
  - try_set(self.${id}.set_repeats, ${repeats})

documentation: |-
  Decodes the weather and notices in uplinks, and publishes a PDU for each product. ADS-B is ignored.

  A PDU's bytes are one line of JSON, or text for people to read. Its dictionary has product (such as
  metar), product_id and the uplink's rx_time.

  Repeats: stations send each product again every few minutes. Drop publishes only what is new, with a
  notice's shapes joined to its text. Publish gives every frame as it comes.

  The block's store attribute holds what is current.

  Both parameters can change while the flowgraph runs.

file_format: 1
