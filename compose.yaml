# docker compose up --detach
services:
  gr-uat:
    build: .
    restart: unless-stopped
    # With two dongles, name the one for 978 MHz: driver=rtlsdr,serial=00000978
    command: >-
      --sdr driver=rtlsdr --gain adaptive
      --raw-port 30978 --json-port 30979 --web 0.0.0.0:8978
    ports:
      - "8978:8978" # the map
      - "30978:30978" # raw messages, for feeders
      - "30979:30979" # JSON
    # The whole USB bus, because a dongle gets a new number each time that it is plugged in.
    volumes:
      - /dev/bus/usb:/dev/bus/usb
    device_cgroup_rules:
      - c 189:* rw
    # It runs as root, who owns the dongle on any host, but with none of root's other powers.
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    read_only: true
    tmpfs: [/tmp]
