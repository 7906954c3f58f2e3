// A BBCA-Chain node: inputs go in and effects come out. It has no socket, clock or thread.
#pragma once

#include <functional>
#include <memory>

#include "bbca/effects.hpp"

namespace bbca {

enum class BroadcastForm : std::uint8_t { all_to_all, linear };

// Figure 6 broadcasts new-view blocks. The simplified chain of §5 tells the next leader alone.
enum class NewViewForm : std::uint8_t { broadcast, direct };

// The paper's getProposer. Every node must have the same one.
struct LeaderSchedule {
  std::function<NodeId(View)> leader;  // Peers choose the argument: it must be quick for any view.
  View longest_gap = 0;                // Every node leads one of any this many views in a row.
};

struct NodeConfig {
  Ticks delta = 1;  // Δ, the longest delay after GST. The view timeout derives from it.
  BroadcastForm broadcast = BroadcastForm::all_to_all;
  LeaderSchedule leaders;        // Left empty, node v mod n leads view v.
  std::size_t held_blocks = 16;  // For each peer. Any number is live; fewer costs fetches (E6).
  NewViewForm new_view = NewViewForm::broadcast;
};

class Replica;

class Node {
 public:
  // Throws std::invalid_argument for a delta that is 0 or overflows the timeout, or a schedule
  // whose longest gap is below n.
  explicit Node(Identity identity, NodeConfig config = {});
  Node(const Node& other);
  Node(Node&& other) noexcept;
  Node& operator=(Node other) noexcept;
  ~Node();

  // Enters view 1. Calling it twice, or anything below before it, throws std::logic_error.
  Effects start();

  // `from` is the peer that the channel authenticates.
  Effects receive(NodeId from, const Message& message);

  // The timer of a SetTimer has run out. A timer needs no cancelling: a stale one is ignored.
  Effects timeout(View view);

  // Sends `payload` in a data block, now. Throws std::length_error past max_payload_bytes.
  Effects send_data(Bytes payload);

  // Keeps `payload` for one of this node's next backbone or new-view blocks, which take one each.
  // May be called before `start`. Throws std::length_error past max_payload_bytes.
  void queue_payload(Bytes payload);

 private:
  Replica& started();

  std::unique_ptr<Replica> replica_;
};

}  // namespace bbca
