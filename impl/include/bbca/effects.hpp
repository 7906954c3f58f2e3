// What comes out of a node. The host carries each effect out, in order.
#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "bbca/message.hpp"

namespace bbca {

struct Send {
  std::optional<NodeId> to;  // Nothing: every node, this one included (E2).
  Message message;
};

// BBCA-COMPLETE.
struct Complete {
  Certificate certificate;
};

// The answer to a probe that a chain node made.
struct Probed {
  InstanceId bid;
  std::optional<Certificate> adopted;
};

// The node has entered `view`. Call its `timeout(view)` after `duration`. A leader of the
// simplified chain may answer that call with a second timer for the same view.
struct SetTimer {
  View view = 0;
  Ticks duration = 0;
};

// The block is valid and has joined the node's DAG, after all its ancestors.
struct Deliver {
  BlockPtr block;
};

// The next part of the total order. The last block is the view's backbone block. A view that is
// skipped has no Commit.
struct Commit {
  View view = 0;
  std::vector<BlockPtr> blocks;
};

// For the host's information: something that `from` sent was dropped.
struct Dropped {
  NodeId from = 0;
  Refusal reason{};
};

using Effect = std::variant<Send, Complete, Probed, SetTimer, Deliver, Commit, Dropped>;
using Effects = std::vector<Effect>;

}  // namespace bbca
