# Checks that the TLA+ models and the library are the same protocol: see tla/README.md.
find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)

# Runs a Python script of this folder, with the further arguments, as a test that needs TLC.
function(add_refinement_test name script)
  add_test(NAME refinement.${name}
           COMMAND Python3::Interpreter ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/${script} ${ARGN})
  set_tests_properties(refinement.${name} PROPERTIES LABELS tlc TIMEOUT 900)
endfunction()

# The same check must fail when its driver, `target`, is linked against a mutant of the library.
function(add_refinement_mutant_test name mutant target script)
  if(CMAKE_GENERATOR STREQUAL "Ninja") # The mutants' builder asks Ninja how to link.
    add_refinement_test(${name} rejects_mutant.py ${PROJECT_BINARY_DIR} ${mutant} ${target}
                        ${script} ${ARGN})
  endif()
endfunction()

add_subdirectory(bbca)
add_subdirectory(chain)
