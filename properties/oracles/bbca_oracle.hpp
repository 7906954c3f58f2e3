// BBCA's properties (spec/bbca.md), for each instance, alone or inside the chain.
#pragma once

#include <optional>
#include <unordered_map>

#include "oracles/verdict.hpp"
#include "simulator/observer.hpp"

namespace bbca::check {

class BbcaOracle {
 public:
  BbcaOracle(const Evidence& evidence, Verdict& verdict) : evidence_(evidence), verdict_(verdict) {}

  void on_step(const Step& step);
  void on_quiet();

 private:
  struct Outcome {
    NodeId node = 0;
    bool completed = false;  // Or else adopted.
    Bytes value;
  };

  struct Instance {
    std::optional<Bytes> broadcast;  // By a correct sender.
    std::vector<Outcome> outcomes;   // The first of each kind and value.
    NodeSet completed;
    NodeSet probed;
    NodeSet noadopted;
    NodeSet probed_after_completion;
    NodeSet noadopted_after_completion;
  };

  void on_send(NodeId node, const Message& message);
  void on_vote(NodeId node, const Vote& vote);
  void on_answer(NodeId node, InstanceId bid, const Certificate* adopted);
  void on_complete(NodeId node, const Certificate& certificate);
  void check_consistency(NodeId node, const Certificate& certificate, bool completed);
  void check_integrity(NodeId node, InstanceId bid, const Certificate& certificate, bool completed);
  void check_complete_adopt(View view);
  void check_certificates(View view);
  std::string in(View view) const;

  const Evidence& evidence_;
  Verdict& verdict_;
  std::unordered_map<View, Instance> instances_;
};

}  // namespace bbca::check
