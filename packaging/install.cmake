# SPDX-License-Identifier: GPL-3.0-or-later
# What cmake --install, pip and the Debian package put where.

if(SKBUILD)
  set(package_dir gnuradio/uat)
  set(library_dir ${package_dir})
  set(commands_dir ${SKBUILD_SCRIPTS_DIR})
  set(data_dir ${SKBUILD_DATA_DIR}/share)
else()
  # GNU Radio's own choice for the prefix /usr is a directory that Debian's Python does not search.
  set(python_dir ${GR_PYTHON_DIR})
  if(CMAKE_INSTALL_PREFIX STREQUAL "/usr" AND EXISTS /etc/debian_version)
    set(python_dir lib/python3/dist-packages)
  endif()
  set(package_dir ${python_dir}/gnuradio/uat)
  set(library_dir ${CMAKE_INSTALL_LIBDIR})
  set(commands_dir ${CMAKE_INSTALL_BINDIR})
  set(data_dir ${CMAKE_INSTALL_DATADIR})
  set_target_properties(gnuradio-uat PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
endif()

# The bindings find the library by a relative path, so no ldconfig is needed.
cmake_path(ABSOLUTE_PATH package_dir BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE from)
cmake_path(ABSOLUTE_PATH library_dir BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE to)
cmake_path(RELATIVE_PATH to BASE_DIRECTORY ${from})
set_target_properties(_native PROPERTIES INSTALL_RPATH "$ORIGIN/${to}")

install(TARGETS gnuradio-uat EXPORT gnuradio-uat DESTINATION ${library_dir}
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS _native _phy DESTINATION ${package_dir})
install(DIRECTORY python/uat/ DESTINATION ${package_dir} PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)
list(TRANSFORM commands PREPEND ${PROJECT_BINARY_DIR}/bin/)
install(PROGRAMS ${commands} DESTINATION ${commands_dir})
install(DIRECTORY grc/ DESTINATION ${data_dir}/gnuradio/grc/blocks)
install(DIRECTORY examples/ DESTINATION ${data_dir}/gnuradio/examples/uat PATTERN __pycache__ EXCLUDE)

if(NOT SKBUILD)
  install(DIRECTORY include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
  install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
  install(EXPORT gnuradio-uat NAMESPACE gnuradio:: FILE gnuradio-uatConfig.cmake
    DESTINATION ${library_dir}/cmake/gnuradio-uat)
  # Users cannot write byte code there, and would compile it at every start. A staged install is a packager's.
  install(CODE "
    if(\"\$ENV{DESTDIR}\" STREQUAL \"\")
      execute_process(COMMAND ${PYTHON_EXECUTABLE} -m compileall -q ${package_dir}
        WORKING_DIRECTORY \${CMAKE_INSTALL_PREFIX})
    endif()")
endif()
