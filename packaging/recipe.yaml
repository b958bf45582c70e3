# The conda package: rattler-build build --recipe packaging/recipe.yaml --channel conda-forge --output-dir build-recipe
package:
  name: gnuradio-uat
  version: 1.2.0

source:
  path: ..

build:
  number: 0
  script:
    - cmake -B build -G Ninja $CMAKE_ARGS -DCMAKE_INSTALL_PREFIX="$PREFIX" -DCMAKE_INSTALL_LIBDIR=lib
    - cmake --build build --parallel "$CPU_COUNT"
    - cmake --install build

requirements:
  build:
    - ${{ compiler('cxx') }}
    - cmake >=3.25
    - ninja
    - pkg-config
  host:
    - gnuradio-core 3.10.*
    - libboost-devel
    - pybind11
    - pybind11-abi
    - python >=3.11
  run:
    - aiohttp
    - geographiclib
    - matplotlib-base
    - numpy
    - pillow
    - prometheus_client
    - pymap3d
    - pyserial
    - python
    - scipy
    - zstandard

tests:
  - script:
      - uat_tx.py "$PREFIX/share/gnuradio/examples/uat/scenarios/bay.toml" --duration 2 --output bay.sigmf-data
      - uat_rx.py --file bay.sigmf-data --raw-stdout | grep -c '^-'

about:
  summary: Receive and transmit UAT (978 MHz ADS-B and FIS-B) with GNU Radio
  license: GPL-3.0-or-later
  license_file: LICENSE
