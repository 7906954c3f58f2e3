# Defines bbca::cryptopp if Crypto++ is installed. The installed package runs this file too.
find_path(BBCA_CRYPTOPP_INCLUDE_DIR cryptopp/xed25519.h)
find_library(BBCA_CRYPTOPP_LIBRARY NAMES cryptopp crypto++)
mark_as_advanced(BBCA_CRYPTOPP_INCLUDE_DIR BBCA_CRYPTOPP_LIBRARY)
set(bbca_needs_cryptopp "bbca needs Crypto++ 8 (on Debian, libcrypto++-dev)")

if(BBCA_CRYPTOPP_INCLUDE_DIR AND BBCA_CRYPTOPP_LIBRARY AND NOT TARGET bbca::cryptopp)
  add_library(bbca::cryptopp UNKNOWN IMPORTED)
  set_target_properties(bbca::cryptopp PROPERTIES
                        IMPORTED_LOCATION "${BBCA_CRYPTOPP_LIBRARY}"
                        INTERFACE_INCLUDE_DIRECTORIES "${BBCA_CRYPTOPP_INCLUDE_DIR}")
endif()
