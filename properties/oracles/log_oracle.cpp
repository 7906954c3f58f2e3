#include "oracles/log_oracle.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "evidence/describe.hpp"

namespace bbca::check {

LogOracle::LogOracle(const Evidence& evidence, Verdict& verdict)
    : evidence_(evidence),
      verdict_(verdict),
      lengths_(evidence.thresholds().n),
      committed_(evidence.thresholds().n) {}

void LogOracle::on_step(const Step& step) {
  if (const auto* receive = std::get_if<inputs::Receive>(&step.input);
      receive != nullptr && !evidence_.correct()[receive->from]) {
    for (const BlockPtr* block : blocks_in(*receive->message)) {
      const KnownBlock* known = block == nullptr ? nullptr : evidence_.find((*block)->digest());
      if (known != nullptr && known->defect != nullptr) {
        verdict_.premise_held.add(Property::block_validity);
      }
    }
  }
  for (const Effect& effect : step.effects) {
    if (const auto* send = std::get_if<Send>(&effect)) {
      on_send(step.node, send->message);
    } else if (const auto* deliver = std::get_if<Deliver>(&effect)) {
      require_valid(step.node, "delivered", *deliver->block);
    } else if (const auto* commit = std::get_if<Commit>(&effect)) {
      on_commit(step.node, *commit);
    }
  }
}

void LogOracle::on_send(NodeId node, const Message& message) {
  for (const BlockPtr* block : blocks_in(message)) {
    if (block != nullptr) require_valid(node, "sent", **block);
  }
  const auto* vote = std::get_if<Vote>(&message);
  if (vote == nullptr) return;
  const auto is_voted_for = [&](const KnownBlock* known) {
    return std::ranges::equal(known->block->digest(), vote->value);
  };
  if (std::ranges::none_of(evidence_.at(vote->bid.view).proposals, is_voted_for)) {
    verdict_.violate(Property::block_validity,
                     fmt::format("n{} sent {}, which is for no valid backbone block of view {}",
                                 node, describe(*vote), vote->bid.view));
  }
}

const KnownBlock* LogOracle::require_valid(NodeId node, const char* did, const Block& block) {
  const KnownBlock* known = evidence_.find(block.digest());
  if (const char* defect = known == nullptr ? "nobody sent" : known->defect) {
    verdict_.violate(Property::block_validity,
                     fmt::format("n{} {} {}, which {}", node, did, describe(block), defect));
  }
  return known;
}

void LogOracle::on_commit(NodeId node, const Commit& commit) {
  const std::size_t first = lengths_[node];
  const bool is_first_to_commit = first == longest_.size();
  committed_[node].resize(evidence_.block_count());
  for (const BlockPtr& block : commit.blocks) {
    const KnownBlock* known = require_valid(node, "committed", *block);
    if (known == nullptr) return;
    append(node, commit.view, *known);
  }
  if (commit.blocks.empty() || commit.blocks.back()->kind != Block::Kind::backbone ||
      commit.blocks.back()->view != commit.view) {
    verdict_.violate(
        Property::causal_order,
        fmt::format("n{}'s commit of view {} does not end with a backbone block of that view", node,
                    commit.view));
  } else if (is_first_to_commit) {
    check_order(node, commit, first);
  } else if (longest_[first].view != commit.view) {
    verdict_.violate(
        Property::causal_order,
        fmt::format("n{}'s commit of view {} begins with a block that n{} committed in view {}",
                    node, commit.view, longest_[first].first_by, longest_[first].view));
  }
}

void LogOracle::append(NodeId node, View view, const KnownBlock& known) {
  const std::size_t position = lengths_[node]++;
  if (position == longest_.size()) {
    longest_.push_back({&known, node, view});
  } else {
    verdict_.premise_held.add(Property::prefix_consistency);
    const Entry& other = longest_[position];
    if (other.known != &known) {
      verdict_.violate(
          Property::prefix_consistency,
          fmt::format("the logs fork at position {}: n{} committed {} (view {}) and n{} "
                      "committed {} (view {})",
                      position + 1, other.first_by, describe(*other.known->block), other.view, node,
                      describe(*known.block), view));
    }
  }
  verdict_.premise_held.add(Property::causal_order);
  if (has_committed(node, known)) {
    verdict_.violate(Property::causal_order,
                     fmt::format("n{} committed {} twice", node, describe(*known.block)));
  }
  for (const KnownBlock* parent : known.parents) {
    if (has_committed(node, *parent)) continue;
    verdict_.violate(Property::causal_order,
                     fmt::format("n{} committed {} before its parent {}", node,
                                 describe(*known.block), describe(*parent->block)));
  }
  committed_[node][known.index] = true;
}

// A commit is the uncommitted history of a certified backbone block, in the specified order.
void LogOracle::check_order(NodeId node, const Commit& commit, std::size_t first) {
  const auto violate = [&](Property property, const std::string& what) {
    verdict_.violate(property, fmt::format("n{}'s commit of view {} {}", node, commit.view, what));
  };
  const Ballot* ballot = evidence_.at(commit.view).ballot(as_value(commit.blocks.back()->digest()));
  if (ballot == nullptr || !evidence_.can_certify(*ballot, Certificate::Kind::adopt)) {
    violate(Property::integrity, "is of a block that has no certificate");
  }
  const auto key = [](const KnownBlock& known) {
    return std::tie(known.depth, known.block->author, known.block->digest());
  };
  std::vector<const KnownBlock*> named;
  for (std::size_t i = first; i < longest_.size(); ++i) {
    named.insert(named.end(), longest_[i].known->parents.begin(), longest_[i].known->parents.end());
  }
  std::ranges::sort(named);
  for (std::size_t i = first; i + 1 < longest_.size(); ++i) {
    const KnownBlock& known = *longest_[i].known;
    if (key(*longest_[i + 1].known) < key(known)) {
      violate(Property::causal_order, "is not in order of depth, author and digest");
    }
    if (!std::ranges::binary_search(named, &known)) {
      violate(Property::causal_order,
              "includes " + describe(*known.block) + ", which is no ancestor");
    }
  }
}

}  // namespace bbca::check
