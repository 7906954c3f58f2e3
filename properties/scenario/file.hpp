// Scenario files: JSON, as properties/scenarios.md describes it.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "scenario/scenario.hpp"

namespace bbca::check {

inline constexpr int scenario_version = 1;

// Each throws CannotRun, naming the cause and its place.
Scenario parse_scenario(std::string_view bytes);
Scenario load_scenario(const std::filesystem::path& path);

// One move a line, and no field that has its default value.
std::string format_scenario(const Scenario& scenario);

}  // namespace bbca::check
