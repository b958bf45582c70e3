# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.25)

file(STRINGS python/uat/__init__.py version REGEX "^__version__")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(gr-uat VERSION ${version} LANGUAGES CXX
  DESCRIPTION "Receive and transmit UAT (978 MHz ADS-B and FIS-B) with GNU Radio")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
include(GNUInstallDirs)
find_package(Gnuradio 3.10 QUIET) # first, because it chooses the Python interpreter
if(NOT Gnuradio_FOUND)
  message(FATAL_ERROR "GNU Radio 3.10 was not found. Install gnuradio-dev with apt, or gnuradio-core with conda.")
endif()
if(SKBUILD)
  execute_process(COMMAND ${Python_EXECUTABLE} -c "import sys; print(sys.base_prefix, sys.version_info[:2])"
    OUTPUT_VARIABLE pip_python)
  execute_process(COMMAND ${PYTHON_EXECUTABLE} -c "import sys; print(sys.base_prefix, sys.version_info[:2])"
    OUTPUT_VARIABLE gnuradio_python)
  if(NOT pip_python STREQUAL gnuradio_python)
    message(FATAL_ERROR
      " This is not GNU Radio's Python. Make an environment with: ${PYTHON_EXECUTABLE} -m venv --system-site-packages DIR")
  endif()
endif()

# The build tree is importable: its package holds the compiled modules and links to the sources.
set(UAT_PACKAGE_DIR ${PROJECT_BINARY_DIR}/python/gnuradio/uat)
file(MAKE_DIRECTORY ${UAT_PACKAGE_DIR})
file(GLOB old_links ${UAT_PACKAGE_DIR}/*)
foreach(link IN LISTS old_links)
  if(IS_SYMLINK ${link} AND NOT EXISTS ${link})
    file(REMOVE ${link})
  endif()
endforeach()
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/python/uat python/uat/*)
list(REMOVE_ITEM entries bindings __pycache__)
foreach(entry IN LISTS entries)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/python/uat/${entry} ${UAT_PACKAGE_DIR}/${entry} SYMBOLIC)
endforeach()

# The commands in bin/ name GNU Radio's Python, which is not /usr/bin/python3 everywhere.
file(GLOB commands CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/apps apps/*.py)
foreach(command IN LISTS commands)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS apps/${command})
  file(READ apps/${command} text)
  string(REPLACE /usr/bin/python3 ${PYTHON_EXECUTABLE} text "${text}")
  file(GENERATE OUTPUT bin/${command} CONTENT "${text}"
    FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
endforeach()

add_subdirectory(lib/phy)
add_subdirectory(lib/blocks)
add_subdirectory(python/uat/bindings)
include(packaging/install.cmake)
if(NOT SKBUILD)
  include(packaging/deb.cmake)
endif()
