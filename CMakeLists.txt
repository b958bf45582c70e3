# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.25)
project(gr-uat VERSION 1.0.0 LANGUAGES CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
include(GNUInstallDirs)
find_package(Gnuradio 3.10 REQUIRED) # first, because it chooses the Python interpreter
find_package(pybind11 REQUIRED)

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

add_subdirectory(lib/phy)
add_subdirectory(lib/blocks)
add_subdirectory(python/uat/bindings)
