// Byzantine consistent broadcast: one round of signed echoes, where BBCA has two rounds of votes.
#pragma once

#include <map>
#include <vector>

#include "bbca/node.hpp"

namespace bbca::check {

// Used like Bbca. A node delivers on q ECHOs for one value, and shows them in a Complete effect.
// All-to-all, every node gathers them. In the linear form the sender does, and relays them.
class ConsistentBroadcast {
 public:
  ConsistentBroadcast(Identity identity, InstanceId bid, BroadcastForm form);

  Effects broadcast(const Bytes& value);
  Effects receive(NodeId from, const Message& message);

 private:
  Effects echo(const Bytes& value);
  Effects upon_echo(NodeId from, const Vote& vote);
  Effects deliver(Certificate certificate);

  Identity identity_;
  InstanceId bid_;
  bool linear_;
  bool echoed_ = false;
  bool gathered_ = false;
  bool delivered_ = false;
  std::vector<bool> heard_;
  std::map<Bytes, std::vector<SignedBy>> echoes_;
};

}  // namespace bbca::check
