add_executable(fuzz_seeds seeds.cpp)
target_link_libraries(fuzz_seeds PRIVATE bbca_checker)
add_custom_target(fuzzers DEPENDS fuzz_seeds)
add_dependencies(sanitized_tests fuzzers)

set(corpus ${CMAKE_CURRENT_BINARY_DIR}/corpus)
add_test(NAME fuzz.seeds COMMAND fuzz_seeds ${corpus})
set_tests_properties(fuzz.seeds PROPERTIES FIXTURES_SETUP corpus LABELS "fuzz;sanitize")

foreach(name decoder node scenario node_protocol)
  add_executable(fuzz_${name} ${name}.cpp)
  target_link_libraries(fuzz_${name} PRIVATE bbca_checker)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers fuzz_${name})
  add_test(NAME fuzz.${name}
           COMMAND fuzz_${name} -max_total_time=${BBCA_FUZZ_SECONDS} -max_len=16384 -timeout=60
                   -verbosity=0 -print_final_stats=1 ${corpus}/${name})
  set_tests_properties(fuzz.${name} PROPERTIES FIXTURES_REQUIRED corpus LABELS "fuzz;sanitize"
                                               TIMEOUT 1000000)
endforeach()
