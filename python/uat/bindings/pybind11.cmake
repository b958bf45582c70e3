# SPDX-License-Identifier: GPL-3.0-or-later
# Finds pybind11, and stops unless it matches the one that GNU Radio was built with.
#
# Modules share C++ types, such as gr::block, only if pybind11 gives them the same "internals" name. That name
# holds a version and facts about the compiler. With another name, all builds and then fails to import.

function(read_internals_name binary result)
  file(STRINGS ${binary} lines REGEX "__pybind11_internals_v[0-9]")
  string(REGEX MATCH "__pybind11_internals_v[0-9A-Za-z_]+" name "${lines}")
  set(${result} "${name}" PARENT_SCOPE)
endfunction()

function(check_pybind11 gnuradio_module)
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  set(probe ${CMAKE_CURRENT_BINARY_DIR}/pybind11-probe.a)
  list(TRANSFORM pybind11_definitions PREPEND -D OUTPUT_VARIABLE definitions)
  try_compile(compiled
    SOURCE_FROM_CONTENT probe.cc "#include <pybind11/pybind11.h>\nconst char* name = PYBIND11_INTERNALS_ID;\n"
    COMPILE_DEFINITIONS ${definitions} LINK_LIBRARIES pybind11::module
    COPY_FILE ${probe} OUTPUT_VARIABLE log NO_CACHE)
  if(NOT compiled)
    message(FATAL_ERROR " pybind11 ${pybind11_VERSION}, in ${pybind11_DIR}, does not compile:\n${log}")
  endif()
  read_internals_name(${probe} ours)
  read_internals_name(${gnuradio_module} theirs)
  if(NOT ours STREQUAL theirs)
    message(FATAL_ERROR
      " This pybind11 or this compiler does not match GNU Radio's, so Python could not import gr-uat.\n"
      "   GNU Radio has  ${theirs}\n"
      "   we would have  ${ours}\n"
      " from pybind11 ${pybind11_VERSION} in ${pybind11_DIR}, and ${CMAKE_CXX_COMPILER}.\n"
      " Take both from where GNU Radio came, not from pip: pybind11-dev and g++ with apt, or pybind11 and\n"
      " cxx-compiler with conda. Then build in an empty folder. -Dpybind11_DIR=FOLDER chooses among several.")
  endif()
endfunction()

get_target_property(gnuradio_includes gnuradio::gnuradio-runtime INTERFACE_INCLUDE_DIRECTORIES)
list(GET gnuradio_includes 0 gnuradio_prefix)
cmake_path(GET gnuradio_prefix PARENT_PATH gnuradio_prefix)

if(NOT Python_EXECUTABLE)
  set(Python_EXECUTABLE ${PYTHON_EXECUTABLE}) # pybind11 3 would look for a Python of its own
endif()
find_package(pybind11 REQUIRED HINTS ${gnuradio_prefix})

# conda's GNU Radio leaves the compiler out of the name, by definitions in its own rules for bindings.
file(READ ${Gnuradio_DIR}/GrPybind.cmake rules)
string(REGEX MATCHALL "PYBIND11_[A-Z_]+=\"[^\"]*\"" pybind11_definitions "${rules}")
list(REMOVE_DUPLICATES pybind11_definitions)

file(GLOB gnuradio_modules ${gnuradio_prefix}/lib*/python3*/*-packages/gnuradio/gr/gr_python*.so)
if(gnuradio_modules)
  list(GET gnuradio_modules 0 gnuradio_module)
  check_pybind11(${gnuradio_module})
else()
  message(WARNING "GNU Radio's Python module is not under ${gnuradio_prefix}, so pybind11 was not checked against it.")
endif()
