# SPDX-License-Identifier: GPL-3.0-or-later
# The physical layer needs only a C++ compiler. Configured by itself, this directory also builds its tests:
#   cmake -S lib/phy -B build/phy [-DUAT_SANITIZE=address,undefined]
cmake_minimum_required(VERSION 3.25)
project(uat-phy LANGUAGES CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

# No fused multiply-add, so that all processors round alike. The rest lets loops vectorise without reordering.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math
                    $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range> $<$<NOT:$<CONFIG:Debug>>:-O3>)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX "kernels/table.cc$")
add_library(uat-phy STATIC ${sources})
set_target_properties(uat-phy PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
target_compile_features(uat-phy PUBLIC cxx_std_17)
target_compile_options(uat-phy PUBLIC -Wall -Wextra -Wno-psabi)
target_include_directories(uat-phy PUBLIC ..) # a header of another folder is "phy/fec/fec.h"

function(add_kernels name)
  add_library(uat-${name} OBJECT kernels/table.cc)
  set_target_properties(uat-${name} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
  target_compile_features(uat-${name} PRIVATE cxx_std_17)
  target_include_directories(uat-${name} PRIVATE ..)
  target_compile_definitions(uat-${name} PRIVATE UAT_KERNELS=${name}_kernels)
  target_compile_options(uat-${name} PRIVATE $<TARGET_PROPERTY:uat-phy,COMPILE_OPTIONS> ${ARGN})
  target_sources(uat-phy PRIVATE $<TARGET_OBJECTS:uat-${name}>)
endfunction()

add_kernels(portable)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  add_kernels(avx2 -mavx2)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(UAT_SANITIZE "" CACHE STRING "What to pass to -fsanitize")
  if(UAT_SANITIZE)
    target_compile_options(uat-phy PUBLIC -O1 -g1 -fsanitize=${UAT_SANITIZE} -fno-sanitize-recover=all)
    target_compile_definitions(uat-phy PUBLIC _GLIBCXX_ASSERTIONS)
    target_link_options(uat-phy PUBLIC -fsanitize=${UAT_SANITIZE})
  endif()

  set(UAT_PROGRAMS "" CACHE STRING "A folder of the project with a program in each file, to build instead")
  if(UAT_PROGRAMS)
    file(GLOB programs CONFIGURE_DEPENDS ../../${UAT_PROGRAMS}/*.cc)
    foreach(program ${programs})
      cmake_path(GET program STEM name)
      add_executable(${name} ${program})
      target_link_libraries(${name} PRIVATE uat-phy)
    endforeach()
    return()
  endif()

  file(GLOB tests CONFIGURE_DEPENDS ../../tests/phy/*.cc)
  add_executable(phy-tests ${tests})
  target_link_libraries(phy-tests PRIVATE uat-phy)
  set_source_files_properties(../../tests/phy/main.cc PROPERTIES COMPILE_OPTIONS "-O0;-fno-sanitize=all")
endif()
