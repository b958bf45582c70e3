# SPDX-License-Identifier: GPL-3.0-or-later
include(pybind11.cmake)
add_compile_definitions(${pybind11_definitions})

pybind11_add_module(_phy NO_EXTRAS phy.cc phy_receiver.cc)
target_link_libraries(_phy PRIVATE uat-phy)

pybind11_add_module(_native NO_EXTRAS native.cc pdu.cc)
target_link_libraries(_native PRIVATE gnuradio-uat uat-phy)

set_target_properties(_phy _native PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${UAT_PACKAGE_DIR})
