find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(rapidcheck REQUIRED)

# In order of dependence: a folder may use only those before it.
set(folders scenario evidence adversary simulator oracles generators campaign report conform
            baselines latency viewer)
list(TRANSFORM folders APPEND /*.cpp OUTPUT_VARIABLE patterns)
file(GLOB sources CONFIGURE_DEPENDS ${patterns})

add_library(bbca_checker STATIC ${sources})
target_include_directories(bbca_checker PUBLIC .)
target_link_libraries(bbca_checker PUBLIC bbca::bbca fmt::fmt nlohmann_json::nlohmann_json
                                   PRIVATE rapidcheck)
include(viewer/embed.cmake)

file(GLOB sources CONFIGURE_DEPENDS command/*.cpp)
add_executable(bbca_command ${sources})
set_target_properties(bbca_command PROPERTIES OUTPUT_NAME bbca)
target_compile_definitions(bbca_command PRIVATE BBCA_VERSION="${PROJECT_VERSION}")
target_link_libraries(bbca_command PRIVATE bbca_checker CLI11::CLI11)

# A case is thousands of small allocations. The sanitizers, in Debug, bring their own allocator.
find_package(mimalloc QUIET)
set(allocator $<$<CONFIG:Release>:$<TARGET_NAME_IF_EXISTS:mimalloc>>)
target_link_libraries(bbca_command PRIVATE ${allocator})

# Cold code that takes long to optimize.
set_source_files_properties(command/main.cpp scenario/read.cpp scenario/write.cpp report/json.cpp
                            generators/shrink.cpp viewer/page.cpp PROPERTIES COMPILE_OPTIONS -O0)

# The rest compiles a folder at a time, which reads each header once. What every case runs through
# is one unit, so that the compiler can inline across it.
foreach(folder IN LISTS folders)
  file(GLOB sources ${folder}/*.cpp)
  string(REGEX REPLACE "^(evidence|simulator|oracles)$" run group ${folder})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
endforeach()
set_target_properties(bbca_checker PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
set_target_properties(bbca_command PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

add_subdirectory(bench)
if(BBCA_BUILD_TESTS)
  add_subdirectory(refinement)
endif()
