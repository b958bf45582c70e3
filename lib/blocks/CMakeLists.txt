# SPDX-License-Identifier: GPL-3.0-or-later
add_library(gnuradio-uat SHARED
  cpfsk_demod.cc cpfsk_mod.cc frame_stages.cc iq_source.cc outlet.cc receiver.cc sample_sink.cc sync_detector.cc)
target_include_directories(gnuradio-uat PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(gnuradio-uat PUBLIC gnuradio::gnuradio-runtime PRIVATE uat-phy)
if(CMAKE_SIZEOF_VOID_P EQUAL 4)
  target_compile_definitions(gnuradio-uat PRIVATE _FILE_OFFSET_BITS=64) # for recordings over 2 GiB
endif()
