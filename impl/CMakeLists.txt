include(cmake/cryptopp.cmake)
if(NOT TARGET bbca::cryptopp)
  message(FATAL_ERROR "${bbca_needs_cryptopp}")
endif()

file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
file(GLOB headers CONFIGURE_DEPENDS include/bbca/*.hpp)

add_library(bbca STATIC ${sources})
add_library(bbca::bbca ALIAS bbca)
target_sources(bbca PUBLIC FILE_SET HEADERS BASE_DIRS include FILES ${headers})
target_compile_features(bbca PUBLIC cxx_std_20)
target_link_libraries(bbca PRIVATE bbca::cryptopp)
set_target_properties(bbca PROPERTIES POSITION_INDEPENDENT_CODE ON)
# Or position-independent code would keep GCC from inlining the library's own functions.
target_compile_options(bbca PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
