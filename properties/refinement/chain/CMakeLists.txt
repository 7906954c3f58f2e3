add_library(chain_outcome STATIC outcome.cpp)
target_link_libraries(chain_outcome PUBLIC bbca_checker)

add_executable(drive_chain drive.cpp)
target_link_libraries(drive_chain PRIVATE chain_outcome)

add_executable(record_chain record.cpp)
target_link_libraries(record_chain PRIVATE chain_outcome)

# They run for a second or two, and optimizing them takes longer.
foreach(target chain_outcome drive_chain record_chain)
  target_compile_options(${target} PRIVATE -O0)
endforeach()

add_refinement_test(chain.code-to-model chain_code_to_model.py $<TARGET_FILE:record_chain>)
add_refinement_test(chain.model-to-code chain_model_to_code.py $<TARGET_FILE:drive_chain>)
add_refinement_test(chain-linear.code-to-model chain_code_to_model.py $<TARGET_FILE:record_chain>
                    --protocol chain-linear --cases 50)
add_refinement_mutant_test(chain.mutant-trace noadopt-without-history record_chain
                           chain_code_to_model.py --nodes 4 --cases 5)
add_refinement_mutant_test(chain.mutant-behaviour leaving-stops-instance drive_chain
                           chain_model_to_code.py --cases 20)
