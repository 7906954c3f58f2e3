find_package(GTest REQUIRED)
find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)
include(GoogleTest)

# What `./run sanitize` builds. It runs the tests that have the label `sanitize`.
add_custom_target(sanitized_tests DEPENDS bbca_command)

# Each NAME_test.cpp is a program.
file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE bbca_checker GTest::gtest_main)
  target_compile_definitions(${name} PRIVATE BBCA_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_compile_options(${name} PRIVATE -O0) # Optimizing a test takes longer than running it.
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       PROPERTIES LABELS sanitize)
  add_dependencies(sanitized_tests ${name})
endforeach()

# Writes spec/vectors/.
file(GLOB sources CONFIGURE_DEPENDS vectors/*.cpp)
include(../impl/cmake/cryptopp.cmake)
add_executable(make_vectors ${sources})
target_link_libraries(make_vectors PRIVATE bbca_checker bbca::cryptopp GTest::gtest)
target_compile_options(make_vectors PRIVATE -O0)
set_target_properties(make_vectors PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
add_test(NAME vectors_are_current COMMAND make_vectors check ${PROJECT_SOURCE_DIR}/spec/vectors)

# Each NAME_test.py is a unittest module that drives the built programs from outside.
file(GLOB scripts CONFIGURE_DEPENDS *_test.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest ${name}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT
                       "BBCA=$<TARGET_FILE:bbca_command>;BBCA_BUILD_DIR=${PROJECT_BINARY_DIR}")
endforeach()

foreach(models bbca chain direct)
  add_test(NAME tlc.${models} COMMAND Python3::Interpreter -B
                                      ${PROJECT_SOURCE_DIR}/tla/tools/tlc.py --jobs 1 ${models})
  set_tests_properties(tlc.${models} PROPERTIES LABELS tlc COST 100) # Long, so start early.
endforeach()

add_test(NAME line_map_is_current COMMAND Python3::Interpreter -B
                                          ${PROJECT_SOURCE_DIR}/properties/coverage/line_map.py --check)

set(BBCA_FUZZ_SECONDS 0 CACHE STRING "How long each fuzzer runs; 0 for none. Needs Clang.")
if(BBCA_FUZZ_SECONDS)
  add_subdirectory(fuzz)
endif()
