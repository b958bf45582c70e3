# SPDX-License-Identifier: GPL-3.0-or-later
pybind11_add_module(_phy NO_EXTRAS phy.cc)
target_link_libraries(_phy PRIVATE uat-phy)
if(EXISTS ${PROJECT_SOURCE_DIR}/lib/phy/receiver.h)
  target_sources(_phy PRIVATE phy_receiver.cc)
  target_compile_definitions(_phy PRIVATE UAT_HAVE_RECEIVER)
endif()

pybind11_add_module(_native NO_EXTRAS native.cc pdu.cc)
target_link_libraries(_native PRIVATE gnuradio::gnuradio-runtime uat-phy)

set_target_properties(_phy _native PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${UAT_PACKAGE_DIR})
