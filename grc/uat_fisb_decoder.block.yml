id: uat_fisb_decoder
label: UAT FIS-B Decoder
category: '[UAT]'
flags: [python]

parameters:
- id: format
  label: Format
  dtype: enum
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
- ${ repeats in (False, True) }

templates:
  imports: from gnuradio import uat
  make: uat.fisb_decoder(format='${format}', repeats=${repeats})

documentation: |-
  Decodes the weather and notices in uplinks, and publishes a PDU for each product. ADS-B is ignored.

  A PDU's bytes are one line of JSON, or text for people to read. Its dictionary has product (such as
  metar), product_id and the uplink's rx_time.

  Repeats: stations send each product again every few minutes. Drop publishes only what is new, with a
  notice's shapes joined to its text. Publish gives every frame as it comes.

  The block's store attribute holds what is current.

file_format: 1
