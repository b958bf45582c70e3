# SPDX-License-Identifier: GPL-3.0-or-later
add_library(gnuradio-uat SHARED
  cpfsk_demod.cc cpfsk_mod.cc frame_stages.cc iq_source.cc outlet.cc receiver.cc sample_sink.cc sync_detector.cc)
target_include_directories(gnuradio-uat PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(gnuradio-uat PUBLIC gnuradio::gnuradio-runtime PRIVATE uat-phy)
