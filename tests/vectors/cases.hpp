// Each function makes one file of spec/vectors/, but for its version. A case states its reason;
// vectors_test.cpp holds the library to it.
#pragma once

#include <nlohmann/json.hpp>

#include "evidence/describe.hpp"
#include "scenario/keys.hpp"

namespace bbca::vectors {

using Json = nlohmann::ordered_json;
using check::hex;

inline const Json valid = nullptr;

inline const check::Keys& keys(std::uint32_t nodes = 4) {
  return check::keys_for(check::Signatures::ed25519, nodes);
}

inline Json hex_list(const std::vector<Digest>& items) {
  Json list = Json::array();
  for (const Digest& item : items) list.push_back(hex(item));
  return list;
}

inline std::string wire(const Message& message) { return hex(encode(message)); }

Json committees();
Json statements();
Json signatures();
Json messages();
Json certificates();
Json blocks();
Json refusals();
Json dags();

}  // namespace bbca::vectors
