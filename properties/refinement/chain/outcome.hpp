// What a node's effects show of the state that the model keeps for it.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "evidence/evidence.hpp"

namespace bbca::refinement {

// "backbone", "data", or a new-view block's evidence: "noadopt", "adopt" or "complete".
std::string_view kind_of(const Block& block);

struct Outcome {
  View view = 0;
  View highest = 0;
  std::vector<BlockPtr> sent;       // Its own blocks, except data blocks, that it sent to all.
  std::vector<BlockPtr> committed;  // Backbone blocks only.

  void apply(check::Evidence& evidence, const Effect& effect);

  // As TLA+ sequences: Made and Triples of ChainInputs.tla.
  std::string sent_text(check::Evidence& evidence) const;
  std::string committed_text(check::Evidence& evidence,
                             const std::function<std::size_t(const Block&)>& payload_of) const;
};

// The highest view certified in the block's history, by its references and not by any node's word.
View highest_in(check::Evidence& evidence, const BlockPtr& block);

}  // namespace bbca::refinement
