find_package(nlohmann_json 3 REQUIRED)

add_library(observed_bbca STATIC observed_node.cpp)
target_compile_options(observed_bbca PRIVATE -fno-access-control)
target_link_libraries(observed_bbca PUBLIC bbca::bbca PRIVATE nlohmann_json::nlohmann_json)

add_executable(drive_bbca drive.cpp)
target_link_libraries(drive_bbca PRIVATE observed_bbca)

add_executable(record_bbca record.cpp)
target_link_libraries(record_bbca PRIVATE observed_bbca bbca_checker)

add_refinement_test(bbca.code-to-model bbca_code_to_model.py $<TARGET_FILE:record_bbca>)
add_refinement_test(bbca.model-to-code bbca_model_to_code.py $<TARGET_FILE:drive_bbca>
                    --form all-to-all)
add_refinement_test(linear.code-to-model bbca_code_to_model.py $<TARGET_FILE:record_bbca>
                    --form linear --cases 60)
add_refinement_test(linear.model-to-code bbca_model_to_code.py $<TARGET_FILE:drive_bbca>
                    --form linear --role "faulty sender")
add_refinement_mutant_test(bbca.mutant-trace ready-after-noadopt record_bbca bbca_code_to_model.py
                           --nodes 4 --cases 30)
