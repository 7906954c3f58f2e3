find_package(nlohmann_json 3 REQUIRED)

add_library(observed_bbca STATIC observed_node.cpp)
target_compile_options(observed_bbca PRIVATE -fno-access-control)
target_link_libraries(observed_bbca PUBLIC bbca::bbca PRIVATE nlohmann_json::nlohmann_json)

add_executable(drive_bbca drive.cpp)
target_link_libraries(drive_bbca PRIVATE observed_bbca)

add_refinement_test(bbca.model-to-code bbca_model_to_code.py $<TARGET_FILE:drive_bbca>)
