# SPDX-License-Identifier: GPL-3.0-or-later
# The Debian package, which packaging/build-deb makes.
option(UAT_DEB "Also install the service, and configure CPack" OFF)
if(NOT UAT_DEB)
  return()
endif()

set(debian ${CMAKE_CURRENT_LIST_DIR}/debian)
install(FILES ${debian}/gr-uat.service DESTINATION /lib/systemd/system)
foreach(unit dump978-fa skyaware978)
  install(FILES ${debian}/stand-aside.conf DESTINATION /lib/systemd/system/${unit}.service.d RENAME gr-uat.conf)
endforeach()
install(FILES ${debian}/gr-uat.default DESTINATION /etc/default RENAME gr-uat)
install(FILES ${debian}/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(PROGRAMS ${debian}/start-service DESTINATION ${CMAKE_INSTALL_DATADIR}/gr-uat)

# The libraries come from dpkg-shlibdeps, and Python's packages from the list that ./run installs.
file(STRINGS ${CMAKE_CURRENT_LIST_DIR}/apt-run.txt depends REGEX "^python3-")
list(FILTER depends EXCLUDE REGEX "-dev$")
list(TRANSFORM depends REPLACE " *#.*" "")
math(EXPR next_minor "${PYTHON_VERSION_MINOR} + 1")
list(PREPEND depends gnuradio "python3 (>= 3.${PYTHON_VERSION_MINOR}~)" "python3 (<< 3.${next_minor})")
list(JOIN depends ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "soapysdr-module-rtlsdr")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gir1.2-gtk-3.0, gr-osmosdr, uhd-host")

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The gr-uat project" CACHE STRING "The package's maintainer")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "GNU Radio blocks and commands for the Universal Access Transceiver link,\nand a receiver service with the options and outputs of dump978-fa.")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${debian}/conffiles ${debian}/postinst ${debian}/prerm ${debian}/postrm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
