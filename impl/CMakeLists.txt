find_package(PkgConfig REQUIRED)
pkg_search_module(bbca_cryptopp REQUIRED IMPORTED_TARGET GLOBAL libcrypto++ libcryptopp cryptopp)

file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
file(GLOB headers CONFIGURE_DEPENDS include/bbca/*.hpp)

add_library(bbca STATIC ${sources})
add_library(bbca::bbca ALIAS bbca)
target_sources(bbca PUBLIC FILE_SET HEADERS BASE_DIRS include FILES ${headers})
target_compile_features(bbca PUBLIC cxx_std_20)
target_link_libraries(bbca PRIVATE PkgConfig::bbca_cryptopp)
set_target_properties(bbca PROPERTIES POSITION_INDEPENDENT_CODE ON)
