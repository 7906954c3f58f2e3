cmake_minimum_required(VERSION 3.25)
project(bbca VERSION 1.0.0 LANGUAGES CXX
        DESCRIPTION "The reference implementation of BBCA and BBCA-Chain")

# A project that takes this one in gets the library alone, and so needs only Crypto++.
option(BBCA_BUILD_CHECKER "Build the checker and the bbca command" ${PROJECT_IS_TOP_LEVEL})
option(BBCA_BUILD_TESTS "Build the tests" ${BBCA_BUILD_CHECKER})
option(BBCA_INSTALL "Add the rules for cmake --install" ${PROJECT_IS_TOP_LEVEL})
option(BBCA_WARNINGS_AS_ERRORS "Stop at a compiler warning" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
  set(CMAKE_CXX_STANDARD 20)
  set(CMAKE_CXX_EXTENSIONS OFF)
  set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  # Designated initializers leave out fields on purpose.
  add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wno-missing-field-initializers)
  set(CMAKE_COMPILE_WARNING_AS_ERROR ${BBCA_WARNINGS_AS_ERRORS})
endif()

if(BBCA_BUILD_TESTS)
  enable_testing()
endif()

add_subdirectory(impl)
if(BBCA_BUILD_CHECKER)
  add_subdirectory(properties)
endif()
if(BBCA_BUILD_TESTS)
  add_subdirectory(tests)
endif()
if(BBCA_INSTALL)
  include(impl/cmake/package.cmake)
endif()
