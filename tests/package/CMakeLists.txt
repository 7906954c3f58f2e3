# A project of its own that uses bbca: installed, or fetched if BBCA_GIT_URL is given.
cmake_minimum_required(VERSION 3.25)
project(four_nodes LANGUAGES CXX)

if(BBCA_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(bbca GIT_REPOSITORY ${BBCA_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(bbca)
else()
  find_package(bbca 1.0 REQUIRED)
endif()

add_executable(four_nodes four_nodes.cpp)
target_link_libraries(four_nodes PRIVATE bbca::bbca)
