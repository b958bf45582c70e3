id: uat_gdl90_sink
label: UAT GDL 90 Sink
category: '[UAT]'
flags: [python]

parameters:
- id: address
  label: Tablets (HOST[:PORT] or auto)
  dtype: string
  default: 127.0.0.1:4000
- id: own_address
  label: Own Address (HEX,...)
  dtype: string
  default: ''
- id: gpsd
  label: gpsd (HOST[:PORT])
  dtype: string
  default: ''
- id: nmea
  label: NMEA Port or File
  dtype: file_open
  default: ''
- id: connect_1090
  label: 1090 MHz Feed (HOST[:PORT])
  dtype: string
  default: ''
- id: alert_range_nm
  label: Alert Range (NM)
  dtype: real
  default: '2.0'
  hide: part
- id: alert_height_ft
  label: Alert Height (ft)
  dtype: real
  default: '1200.0'
  hide: part
- id: producers
  label: Producers
  dtype: int
  default: '1'
  hide: part

inputs:
- domain: message
  id: pdus

asserts:
- ${ len(address) > 0 }
- ${ all(len(word) in (6, 8) for word in own_address.replace(',', ' ').split()) }
- ${ not (gpsd and nmea) }
- ${ ' ' not in connect_1090 }
- ${ 0 <= alert_range_nm <= 50 }
- ${ 0 <= alert_height_ft <= 50000 }
- ${ producers >= 1 }

templates:
  imports: |-
    from gnuradio import uat
    from gnuradio.uat.blocks import try_set
  make: |-
    uat.gdl90_sink(
        address=${address},
        producers=${producers},
        own_address=${own_address},
        gpsd=${gpsd},
        nmea=${nmea},
        connect_1090=${connect_1090},
        alert_range_nm=${alert_range_nm},
        alert_height_ft=${alert_height_ft})
  callbacks:
  - try_set(self.${id}.set_own_address, ${own_address})
  - try_set(self.${id}.set_alert_range_nm, ${alert_range_nm})
  - try_set(self.${id}.set_alert_height_ft, ${alert_height_ft})

documentation: |-
  Sends GDL 90 over UDP to a tablet: uplinks as they come, and each second a heartbeat and a report for
  each target. The port is 4000 if none is given. With auto, it sends to each app that announces itself on
  the local network. Put commas between several.

  The receiver's own position comes from gpsd, such as 127.0.0.1, or from NMEA. The tablet is then sent that
  too, and traffic within the alert range and height is marked. Own Address names the pilot's aircraft, which
  is left out of the traffic. The 1090 MHz feed is readsb's or dump1090's SBS port, or readsb's JSON port.

  Producers is the number of blocks that feed the input; the flowgraph ends when all of them have. A PDU
  that is not a UAT message is counted and dropped.

file_format: 1
