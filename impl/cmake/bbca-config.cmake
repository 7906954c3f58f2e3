# What find_package(bbca) reads. It defines bbca::bbca.
include("${CMAKE_CURRENT_LIST_DIR}/cryptopp.cmake")
if(TARGET bbca::cryptopp)
  include("${CMAKE_CURRENT_LIST_DIR}/bbca-targets.cmake")
else()
  set(bbca_FOUND FALSE)
  set(bbca_NOT_FOUND_MESSAGE "${bbca_needs_cryptopp}")
endif()
