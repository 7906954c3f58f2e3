// The block validation that Figure 6 omits (E7). Each check returns nothing if the block passes.
#pragma once

#include <optional>

#include "bbca/block.hpp"
#include "dag.hpp"

namespace bbca {

// What can be checked before the ancestors are there. `bid` is the instance of the block's view.
std::optional<Refusal> check_alone(const Committee& committee, InstanceId bid, const Block& block);

// The rest, but for a backbone block's justification.
std::optional<Refusal> check_history(const Dag& dag, const Block& block);

// The parts of those two that concern a certificate, wherever it came from.
std::optional<Refusal> check_block_certificate(const Committee& committee, InstanceId bid,
                                               const Certificate& certificate);
std::optional<Refusal> check_certified_block(const Dag& dag, const Certificate& certificate);

// The conditions of 6:22-26, as the receiver of a backbone block checks them.
bool is_justified(const Committee& committee, const Dag& dag, const Block& block);

}  // namespace bbca
