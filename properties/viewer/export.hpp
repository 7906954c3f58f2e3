// A run for a browser, and for other tools. README.md in this folder describes both.
#pragma once

#include <string>
#include <string_view>

#include "report/transcript.hpp"

namespace bbca::check {

// Each throws CannotRun for a run that is past its limit.
std::string trace_page(const Trace& trace);
std::string trace_itf(const Trace& trace);

// A JSON string. Bytes that are not UTF-8 become U+FFFD.
std::string json_string(std::string_view text);

}  // namespace bbca::check
