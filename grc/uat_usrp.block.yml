id: uat_usrp
label: UAT USRP on a Cable
category: '[UAT]'
flags: [python, throttle]

parameters:
- id: on_cable
  label: Output Is on a Cable
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No, so refuse to run', 'Yes, or in a shielded box']
- id: device
  label: Device
  dtype: string
  default: ''
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: 2.5e6
- id: antennas
  label: Receivers
  dtype: int
  default: '1'
- id: tx_gain_db
  label: Transmit Gain (dB)
  dtype: raw
  default: None
- id: rx_gain_db
  label: Receive Gain (dB)
  dtype: raw
  default: None
- id: time_source
  label: Time Source
  dtype: enum
  default: None
  options: [None, "'gpsdo'", "'external'"]
  option_labels: [Computer, GPSDO, External pulse]
- id: clock_source
  label: Clock Source
  dtype: enum
  default: None
  options: [None, "'internal'", "'gpsdo'", "'external'"]
  option_labels: [Default, Internal, GPSDO, External 10 MHz]
  hide: part
- id: rx_delay_us
  label: Receive Delay (us)
  dtype: raw
  default: None
  hide: part
- id: tx_delay_us
  label: Transmit Delay (us)
  dtype: raw
  default: None
  hide: part
- id: antenna_switch
  label: Antenna Switch
  dtype: raw
  default: None
- id: suppression_pin
  label: Suppression Pin
  dtype: raw
  default: None
- id: failure_pin
  label: Failure Pin
  dtype: raw
  default: None
  hide: part
- id: gpio_bank
  label: GPIO Bank
  dtype: string
  default: ''
  hide: part

inputs:
- {domain: stream, dtype: complex}
- {domain: stream, label: suppression, dtype: byte}
- {domain: message, id: switch, optional: true}
- {domain: message, id: status, optional: true}

outputs:
- domain: stream
  dtype: complex
  multiplicity: ${ antennas }
- {domain: message, id: time_marks, optional: true}
- {domain: message, id: async_msgs, optional: true}

asserts:
- ${ 2e6 <= sample_rate <= 20e6 }
- ${ antennas in (1, 2) }
- ${ -100 <= (tx_gain_db or 0) <= 200 and -100 <= (rx_gain_db or 0) <= 200 }
- ${ 0 <= (rx_delay_us or 0) <= 1000 and 0 <= (tx_delay_us or 0) <= 1000 }
- ${ antenna_switch in (None, *range(32)) or (antenna_switch == 'ports' and antennas == 2) }
- ${ suppression_pin in (None, *range(32)) and failure_pin in (None, *range(32)) }
- ${ gpio_bank == '' or gpio_bank.isalnum() }

templates:
  imports: from gnuradio import uat
  make: |-
    uat.usrp(
        device=${device},
        on_cable=${on_cable},
        sample_rate=${sample_rate},
        antennas=${antennas},
        tx_gain_db=${tx_gain_db},
        rx_gain_db=${rx_gain_db},
        time_source=${time_source},
        clock_source=${clock_source},
        rx_delay_us=${rx_delay_us},
        tx_delay_us=${tx_delay_us},
        antenna_switch=${antenna_switch},
        suppression_pin=${suppression_pin},
        failure_pin=${failure_pin},
        gpio_bank=${gpio_bank},
    )

documentation: |-
  One USRP, open in both directions, for a Transceiver. Every time is at the radio's connector and by its clock.
  docs/usrp.md describes the wiring.

  978 MHz is a safety-of-life channel. It runs only on your word that its output goes into a cable or a shielded
  box. Never connect an antenna.

  Set the Transceiver to Tagged bursts, with the Length Tag burst_length and its Suppression Output. Then join
  each port to its like: the samples both ways, suppression, switch, status, time_marks and async_msgs.

  Sample Rate: give both blocks one that the radio has exactly, such as 2.5e6, 5e6 or 10e6.
  Gains: None is the lowest for sending, and 70 % of the range for receiving.
  Delays: the radio's own. None is an estimate from its model and the rate.
  Antenna Switch: 'ports' for the top antenna on channel 0 and the bottom one on 1, or the GPIO pin of a switch.
  Pins: None, or a pin of the GPIO Bank, which is the radio's own connector unless one is named.

file_format: 1
